# Runs the job every night. It needs config.yaml and the Secret.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: densejob
spec:
  schedule: "17 2 * * *"
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  startingDeadlineSeconds: 3600
  jobTemplate:
    spec:
      # Five retries outlast the 60 s lease of a pod that was killed.
      backoffLimit: 5
      activeDeadlineSeconds: 21600
      podFailurePolicy:
        rules:
          # An eviction is not the job's fault.
          - action: Ignore
            onPodConditions: [{type: DisruptionTarget, status: "True"}]
          # Bad settings, bad data, failed authentication and too large an input
          # would only fail again. Every other exit code is retried.
          - action: FailJob
            onExitCodes: {containerName: densejob, operator: In, values: [2, 3, 5, 7]}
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
