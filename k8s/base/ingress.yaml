apiVersion: v1
kind: Service
metadata:
  name: plinth
spec:
  selector:
    app.kubernetes.io/component: gateway
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: plinth
  # For controllers that read NGINX's annotations. WebSockets stay open, and files stream through at any size.
  annotations:
    nginx.ingress.kubernetes.io/proxy-read-timeout: "3600"
    nginx.ingress.kubernetes.io/proxy-send-timeout: "3600"
    nginx.ingress.kubernetes.io/proxy-body-size: "0"
    nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-buffering: "off"
spec:
  rules:
    - host: plinth.example.com
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: plinth
                port: {name: http}
