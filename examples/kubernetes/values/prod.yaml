host: harbor.example
memory_quota: 4Gi
apps:
  - name: portal
    replicas: 3
  - name: tides
    replicas: 2
    memory: 1Gi
    env:
      LOG_LEVEL: null # Null removes a key.
