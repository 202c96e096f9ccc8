apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: steadyshop-worker
spec:
  scaleTargetRef:
    name: steadyshop-worker
  # With 0, a job that finds no worker waits for a poll and for a pod to start.
  minReplicaCount: 1
  maxReplicaCount: 20
  pollingInterval: 5
  triggers:
    - type: postgresql
      metadata:
        # Running jobs count too, or an empty queue would remove the workers that are busy.
        query: SELECT COUNT(*) FROM jobs WHERE finished_at IS NULL
        # Jobs for each pod. Keep it equal to --workers in worker.yaml.
        targetQueryValue: "1"
      authenticationRef:
        name: steadyshop
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: steadyshop
spec:
  secretTargetRef:
    - {parameter: connection, name: steadyshop, key: DATABASE_URL}
