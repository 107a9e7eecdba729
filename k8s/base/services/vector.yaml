# Shards are placed by node name, and a pod that keeps its name and its snapshots is spared the building.
# It is scaled by hand: memory is its limit, and every change moves shards.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: plinth-vector
spec:
  serviceName: plinth-members
  podManagementPolicy: Parallel
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/component: vector
  template:
    metadata:
      labels:
        app.kubernetes.io/component: vector
    spec:
      containers:
        - name: plinth
          args: [serve, --services, vector]
          env:
            - name: EMBEDDING_API_KEY
              valueFrom:
                secretKeyRef: {name: plinth, key: EMBEDDING_API_KEY, optional: true}
          volumeMounts:
            - {name: indexes, mountPath: /data/plinth}
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
  volumeClaimTemplates:
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: indexes
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: plinth-vector
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: vector
