# Solves each tenant on its own, shared out among four pods. It needs
# config.yaml, the Secret and Kubernetes 1.33 or newer. To run it on a schedule,
# make this spec the one in the jobTemplate of cronjob.yaml.
apiVersion: batch/v1
kind: Job
metadata:
  name: densejob-shards
spec:
  completionMode: Indexed
  completions: 4 # must equal N in --shard
  parallelism: 4
  # Five retries outlast the 60 s lease of a pod that was killed.
  backoffLimitPerIndex: 5
  activeDeadlineSeconds: 21600
  podFailurePolicy:
    rules:
      # An eviction is not the job's fault.
      - action: Ignore
        onPodConditions: [{type: DisruptionTarget, status: "True"}]
      # Bad settings and failed authentication concern every shard.
      - action: FailJob
        onExitCodes: {containerName: densejob, operator: In, values: [2, 5]}
      # Bad data and too large a partition concern one, and the others go on.
      - action: FailIndex
        onExitCodes: {containerName: densejob, operator: In, values: [3, 7]}
  template:
    spec:
      restartPolicy: Never
      terminationGracePeriodSeconds: 15
      automountServiceAccountToken: false
      # A Service called densejob would add variables that look like settings.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: densejob
          image: registry.example.com/densejob:1 # built from the Dockerfile
          args:
            - run
            - --config=/etc/densejob/job.yaml
            - --password-file=/run/secrets/densejob/password
            - --output=json
            - --timeout=50m
            - --job=tenants
            - --partition-by=tenant
            - --shard=$(JOB_COMPLETION_INDEX)/4
          resources: # `densejob estimate` predicts the memory
            requests: {cpu: "2", memory: 2Gi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          terminationMessagePolicy: FallbackToLogsOnError
          volumeMounts:
            - {name: config, mountPath: /etc/densejob, readOnly: true}
            - {name: password, mountPath: /run/secrets/densejob, readOnly: true}
      volumes:
        - name: config
          configMap: {name: densejob}
        - name: password
          secret: {secretName: densejob, defaultMode: 288} # 0440
