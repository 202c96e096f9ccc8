apiVersion: apps/v1
kind: Deployment
metadata:
  name: steadyshop-api
spec:
  replicas: 2
  selector:
    matchLabels: {app: steadyshop-api}
  template:
    metadata:
      labels: {app: steadyshop-api}
    spec:
      automountServiceAccountToken: false
      # Kubernetes would otherwise add STEADYSHOP_* variables of its own, for the Service.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: api
          image: steadyshop
          args: [serve, --workers, "0"]
          envFrom:
            - secretRef: {name: steadyshop}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          ports:
            - {name: http, containerPort: 8080}
          # A migration may take a while.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          # Keeps answering until the Service has stopped sending requests here.
          lifecycle:
            preStop:
              exec: {command: [sleep, "5"]}
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {memory: 4Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: steadyshop
spec:
  selector: {app: steadyshop-api}
  ports:
    - {name: http, port: 80, targetPort: http}
