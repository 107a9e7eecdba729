apiVersion: apps/v1
kind: Deployment
metadata:
  name: plinth-realtime
spec:
  selector:
    matchLabels:
      app.kubernetes.io/component: realtime
  template:
    metadata:
      labels:
        app.kubernetes.io/component: realtime
    spec:
      containers:
        - name: plinth
          args: [serve, --services, realtime]
          env:
            - name: REDIS_URL
              valueFrom:
                secretKeyRef: {name: plinth, key: REDIS_URL}
          resources:
            requests: {cpu: 250m, memory: 768Mi}
            limits: {memory: 768Mi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: plinth-realtime
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: plinth-realtime}
  minReplicas: 2
  maxReplicas: 8
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: plinth-realtime
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: realtime
