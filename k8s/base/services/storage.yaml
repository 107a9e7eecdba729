apiVersion: apps/v1
kind: Deployment
metadata:
  name: plinth-storage
spec:
  selector:
    matchLabels:
      app.kubernetes.io/component: storage
  template:
    metadata:
      labels:
        app.kubernetes.io/component: storage
    spec:
      containers:
        - name: plinth
          args: [serve, --services, storage]
          env:
            - name: S3_ACCESS_KEY_ID
              valueFrom:
                secretKeyRef: {name: plinth, key: S3_ACCESS_KEY_ID, optional: true}
            - name: S3_SECRET_ACCESS_KEY
              valueFrom:
                secretKeyRef: {name: plinth, key: S3_SECRET_ACCESS_KEY, optional: true}
          resources:
            requests: {cpu: 250m, memory: 1Gi}
            limits: {memory: 1Gi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: plinth-storage
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: plinth-storage}
  minReplicas: 2
  maxReplicas: 4
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: plinth-storage
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: storage
