# docs/operations.md has the steps.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [api.yaml, worker.yaml, scaling.yaml]
images:
  # Where you pushed the image of ../Dockerfile.
  - {name: steadyshop, newName: registry.example.com/steadyshop, newTag: 0.1.0}
