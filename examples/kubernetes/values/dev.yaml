host: harbor.dev.example
apps:
  - name: tides
    tag: latest
    env:
      LOG_LEVEL: debug
