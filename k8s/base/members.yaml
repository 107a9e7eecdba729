# The name in CLUSTER_DNS. A pod is ready only once it has found the others, so those that are not ready are listed too.
apiVersion: v1
kind: Service
metadata:
  name: plinth-members
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: plinth
  ports:
    - {name: members, port: 5701, targetPort: members}
