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
    # The alert on new communities suits these: it then fires only for groups that chance does not explain.
    score: surprise
    significant-only: true
    k: 100
    top: 50
    # Keep the last result if the data is only partly loaded.
    max-drop: 0.3
    pushgateway: http://pushgateway.monitoring.svc:9091
