# What the pods of all services share.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    metadata:
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9105"
    spec:
      automountServiceAccountToken: false
      # Otherwise Kubernetes would turn the name of each Service into environment variables.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: plinth
          image: plinth
          envFrom:
            - configMapRef: {name: plinth-settings}
          env:
            - name: NODE_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - name: POD_NAMESPACE
              valueFrom:
                fieldRef: {fieldPath: metadata.namespace}
            - name: CLUSTER_DNS
              value: plinth-members.$(POD_NAMESPACE).svc
            - name: CLUSTER_HOST
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - name: MANAGEMENT_HOST
              value: $(CLUSTER_HOST)
            - name: JWT_SECRET
              valueFrom:
                secretKeyRef: {name: plinth, key: JWT_SECRET}
            - name: ENCRYPTION_KEY
              valueFrom:
                secretKeyRef: {name: plinth, key: ENCRYPTION_KEY, optional: true}
            - name: JWT_SECRET_PREVIOUS
              valueFrom:
                secretKeyRef: {name: plinth, key: JWT_SECRET_PREVIOUS, optional: true}
            - name: ENCRYPTION_KEY_PREVIOUS
              valueFrom:
                secretKeyRef: {name: plinth, key: ENCRYPTION_KEY_PREVIOUS, optional: true}
            - name: CLUSTER_SECRET
              valueFrom:
                secretKeyRef: {name: plinth, key: CLUSTER_SECRET, optional: true}
            - name: CLUSTER_SECRET_PREVIOUS
              valueFrom:
                secretKeyRef: {name: plinth, key: CLUSTER_SECRET_PREVIOUS, optional: true}
            - name: CLUSTER_NAME
              valueFrom:
                secretKeyRef: {name: plinth, key: CLUSTER_NAME, optional: true}
          ports:
            - {name: members, containerPort: 5701}
            - {name: bus, containerPort: 5702}
            - {name: management, containerPort: 9105}
          startupProbe:
            httpGet: {path: /health, port: management}
            periodSeconds: 2
            failureThreshold: 90
          livenessProbe:
            httpGet: {path: /health, port: management}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /ready, port: management}
            periodSeconds: 5
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: home, mountPath: /data}
            - {name: temporary, mountPath: /tmp}
      volumes:
        - {name: home, emptyDir: {}}
        - {name: temporary, emptyDir: {}}
