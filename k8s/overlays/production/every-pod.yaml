apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: plinth
          matchLabelKeys: [app.kubernetes.io/component]
      containers:
        - name: plinth
          volumeMounts:
            - {name: bus-tls, mountPath: /tls, readOnly: true}
      volumes:
        - name: bus-tls
          secret: {secretName: plinth-bus-tls}
