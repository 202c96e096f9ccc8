#!/usr/bin/env bash
# Lints docker/ with no container engine and no cluster.
set -euo pipefail
cd "$(dirname "$0")/.."

tools=$(scripts/python.sh -c 'import sys; print(sys.prefix)')/bin

# DL3008 asks for exact package versions, which Debian withdraws with each security update.
"$tools/hadolint" --ignore DL3008 docker/Dockerfile
"$tools/yamllint" --strict --config-data '{extends: default, rules: {document-start: disable, line-length: {max: 120}}}' docker
"$tools/check-jsonschema" --quiet --builtin-schema vendor.compose-spec docker/compose.yaml
# It has no schemas for KEDA or Kustomize.
"$tools/kubernetes-validate" --strict --quiet docker/kubernetes/{api,worker}.yaml
