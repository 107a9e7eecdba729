apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: plinth-files
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 10Gi}
