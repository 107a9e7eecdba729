apiVersion: apps/v1
kind: Deployment
metadata:
  name: plinth-storage
spec:
  # One node at a time can mount the volume.
  strategy: {type: Recreate}
  template:
    spec:
      containers:
        - name: plinth
          env:
            - {name: FILE_DIR, value: /files}
          volumeMounts:
            - {name: files, mountPath: /files}
      volumes:
        - name: files
          persistentVolumeClaim: {claimName: plinth-files}
