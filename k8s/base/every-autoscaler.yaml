apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: any
spec:
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 80}
  behavior:
    # A new JVM is busy compiling for its first minutes, which is no reason for yet another.
    scaleUp:
      stabilizationWindowSeconds: 120
    # Members leave one at a time, so that each hands over what it holds.
    scaleDown:
      policies:
        - {type: Pods, value: 1, periodSeconds: 60}
