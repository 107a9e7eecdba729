# Two or more pods for each service, files on S3, and TLS at the ingress and on the bus. Put your own names in.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: plinth

resources:
  - ../../base

images:
  - {name: plinth, newName: plinth, newTag: latest}

configMapGenerator:
  - name: plinth-settings
    behavior: merge
    literals:
      - PUBLIC_URL=https://plinth.example.com
      - ALLOWED_ORIGINS=https://app.example.com
      # The addresses of the ingress controller's pods.
      - TRUSTED_PROXIES=10.0.0.0/8
      - FILE_STORAGE=s3
      - S3_BUCKET=plinth-files
      - CLUSTER_TLS_CERT=/tls/tls.crt
      - CLUSTER_TLS_KEY=/tls/tls.key
      - CLUSTER_TLS_CA=/tls/ca.crt

patches:
  - path: every-pod.yaml
    target:
      kind: Deployment|StatefulSet
  - target:
      kind: Ingress
    patch: |
      - {op: replace, path: /spec/rules/0/host, value: plinth.example.com}
      - {op: add, path: /spec/tls, value: [{hosts: [plinth.example.com], secretName: plinth-ingress-tls}]}
