apiVersion: apps/v1
kind: Deployment
metadata:
  name: plinth-schema
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/component: schema
  template:
    metadata:
      labels:
        app.kubernetes.io/component: schema
    spec:
      containers:
        - name: plinth
          args: [serve, --services, schema]
          env:
            - name: DATABASE_URL
              valueFrom:
                secretKeyRef: {name: plinth, key: DATABASE_URL}
          resources:
            requests: {cpu: 100m, memory: 512Mi}
            limits: {memory: 512Mi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: plinth-schema
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: schema
