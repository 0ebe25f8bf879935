# What holds in every environment. Each of the other files here is a patch on this one.
registry: registry.example/harbor
apps:
  - name: portal
    tag: 2.4.1
    port: 8080
    env:
      TIDES_URL: http://tides
  - name: tides
    tag: 1.9.0
    port: 9000
    memory: 256Mi
    env:
      LOG_LEVEL: info
