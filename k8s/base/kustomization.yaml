apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - services/gateway.yaml
  - services/schema.yaml
  - services/query.yaml
  - services/auth.yaml
  - services/realtime.yaml
  - services/storage.yaml
  - services/functions.yaml
  - services/vector.yaml
  - members.yaml
  - ingress.yaml
  - network-policy.yaml

labels:
  - pairs:
      app.kubernetes.io/name: plinth
    includeSelectors: true

patches:
  - path: every-pod.yaml
    target:
      kind: Deployment|StatefulSet
  - path: every-autoscaler.yaml
    target:
      kind: HorizontalPodAutoscaler

configMapGenerator:
  - name: plinth-settings
    literals:
      - DATA_DIR=/data/plinth
      - LOG_FORMAT=json
      - CLUSTER_PORT=5701
      - CLUSTER_BUS_PORT=5702
      - MANAGEMENT_PORT=9105
