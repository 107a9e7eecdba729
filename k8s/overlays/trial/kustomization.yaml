# One pod for each service, with files on a volume.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: plinth

resources:
  - ../../base
  - files.yaml

replicas:
  - {name: plinth-schema, count: 1}
  - {name: plinth-vector, count: 1}

patches:
  - path: storage.yaml
  - target:
      kind: HorizontalPodAutoscaler
    patch: |
      - {op: replace, path: /spec/minReplicas, value: 1}
      - {op: replace, path: /spec/maxReplicas, value: 1}
