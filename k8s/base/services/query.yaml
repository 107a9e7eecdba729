apiVersion: apps/v1
kind: Deployment
metadata:
  name: plinth-query
spec:
  selector:
    matchLabels:
      app.kubernetes.io/component: query
  template:
    metadata:
      labels:
        app.kubernetes.io/component: query
    spec:
      containers:
        - name: plinth
          args: [serve, --services, query]
          env:
            - name: DATABASE_URL
              valueFrom:
                secretKeyRef: {name: plinth, key: DATABASE_URL}
            - name: REDIS_URL
              valueFrom:
                secretKeyRef: {name: plinth, key: REDIS_URL}
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {memory: 1Gi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: plinth-query
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: plinth-query}
  minReplicas: 2
  maxReplicas: 8
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: plinth-query
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: query
