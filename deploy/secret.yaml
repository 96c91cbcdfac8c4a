# The shape of the Secret. To keep the password out of version control, create it
# with: kubectl create secret generic densejob --from-file=password
apiVersion: v1
kind: Secret
metadata:
  name: densejob
type: Opaque
stringData:
  password: replace-me
