apiVersion: apps/v1
kind: Deployment
metadata:
  name: plinth-gateway
spec:
  selector:
    matchLabels:
      app.kubernetes.io/component: gateway
  template:
    metadata:
      labels:
        app.kubernetes.io/component: gateway
    spec:
      containers:
        - name: plinth
          args: [serve, --services, gateway]
          ports:
            - {name: http, containerPort: 1105}
          lifecycle:
            # The ingress learns a little later than the pod that it is to stop.
            preStop:
              sleep: {seconds: 5}
          resources:
            requests: {cpu: 250m, memory: 768Mi}
            limits: {memory: 768Mi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: plinth-gateway
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: plinth-gateway}
  minReplicas: 2
  maxReplicas: 10
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: plinth-gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: gateway
