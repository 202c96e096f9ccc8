# It has no `replicas`, because scaling.yaml sets them.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: steadyshop-worker
spec:
  selector:
    matchLabels: {app: steadyshop-worker}
  template:
    metadata:
      labels: {app: steadyshop-worker}
    spec:
      automountServiceAccountToken: false
      # Kubernetes would otherwise add STEADYSHOP_* variables of its own, for the Service.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: steadyshop
          args: [worker, --workers, "1"]
          envFrom:
            - secretRef: {name: steadyshop}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          # A search starts as many threads as the CPU limit has cores.
          resources:
            requests: {cpu: "2", memory: 512Mi}
            limits: {cpu: "2", memory: 4Gi}
