# The settings that cronjob.yaml and shards.yaml mount. `densejob init` writes a
# job.yaml for your database.
apiVersion: v1
kind: ConfigMap
metadata:
  name: densejob
data:
  job.yaml: |
    uri: neo4j+s://neo4j.example.com:7687
    username: densejob
    node-label: Account
    node-key: iban
    relationship: [PAID]
    weight: amount
    k: 25
    top: 10
    pushgateway: http://pushgateway.monitoring.svc:9091
