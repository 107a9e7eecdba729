apiVersion: apps/v1
kind: Deployment
metadata:
  name: plinth-auth
spec:
  selector:
    matchLabels:
      app.kubernetes.io/component: auth
  template:
    metadata:
      labels:
        app.kubernetes.io/component: auth
    spec:
      containers:
        - name: plinth
          args: [serve, --services, auth]
          env:
            - name: ADMIN_EMAIL
              valueFrom:
                secretKeyRef: {name: plinth, key: ADMIN_EMAIL, optional: true}
            - name: ADMIN_PASSWORD
              valueFrom:
                secretKeyRef: {name: plinth, key: ADMIN_PASSWORD, optional: true}
            - name: SMTP_PASSWORD
              valueFrom:
                secretKeyRef: {name: plinth, key: SMTP_PASSWORD, optional: true}
          resources:
            requests: {cpu: 250m, memory: 640Mi}
            limits: {memory: 640Mi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: plinth-auth
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: plinth-auth}
  minReplicas: 2
  maxReplicas: 4
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: plinth-auth
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: auth
