host: harbor.staging.example
apps:
  - name: portal
    replicas: 2
