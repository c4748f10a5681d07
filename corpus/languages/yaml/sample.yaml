%YAML 1.2
---
# The greenhouse: what is measured, and what is done about it.
name: north greenhouse
version: 3
opened: 2024-03-16
heated: false
contact: ~

defaults: &defaults
  interval: 60
  retries: 3
  unit: "°C"

sensors:
  - id: air
    <<: *defaults
    pins: [4, 17]
    range: {low: -10.0, high: 55.5}
  - id: soil-left
    <<: *defaults
    unit: '%'
    depth: 0.15  # metres
  - id: soil-right
    <<: *defaults
    unit: '%'
    depth: 0.3

rules:
- when: air > 28
  then:
  - open: roof
  - wait: 300
  - notify: The roof is open, since the air
      is too warm for the seedlings.
- when: soil-left < 35 or soil-right < 35
  then:
  - run: |
      valve open drip
      sleep 120
      valve close drip
  - log: !!str 120

report:
  url: https://example.org/greenhouse?house=north
  "content type": text/csv
  summary: >-
    One line for each hour, with the lowest
    and the highest reading of each sensor.
  days:
    - monday
    - thursday
...
---
apiVersion: batch/v1
kind: CronJob
metadata:
  name: greenhouse-report
  labels:
    app.kubernetes.io/name: greenhouse
spec:
  schedule: "0 6 * * 1,4"
  jobTemplate:
    spec:
      template:
        spec:
          restartPolicy: Never
          containers:
            - name: report
              image: example.org/greenhouse:1.4.2
              args: ["report", "--since", "72h"]
              env:
                - name: HOUSE
                  value: north
              resources: {}
---
? [roof, door]
: - - open
    - shut
  - true
