apiVersion: apps/v1
kind: Deployment
metadata:
  name: plinth-functions
spec:
  selector:
    matchLabels:
      app.kubernetes.io/component: functions
  template:
    metadata:
      labels:
        app.kubernetes.io/component: functions
    spec:
      containers:
        - name: plinth
          args: [serve, --services, functions]
          resources:
            requests: {cpu: 250m, memory: 2Gi}
            limits: {memory: 2Gi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: plinth-functions
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: plinth-functions}
  minReplicas: 2
  maxReplicas: 8
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: plinth-functions
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: functions
