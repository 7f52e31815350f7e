# The broker holds nothing worth keeping, so it has no lasting volume.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: renderfarm-broker
spec:
  replicas: 1
  # Two brokers at once would be two farms.
  strategy:
    type: Recreate
  selector:
    matchLabels: {app: renderfarm-broker}
  template:
    metadata:
      labels: {app: renderfarm-broker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true, runAsUser: 999, runAsGroup: 999}
      containers:
        - name: broker
          image: rabbitmq:4
          env:
            - {name: RABBITMQ_DEFAULT_USER, value: farm}
            - name: RABBITMQ_DEFAULT_PASS
              valueFrom:
                secretKeyRef: {name: renderfarm, key: broker-password}
          ports:
            - {name: amqp, containerPort: 5672}
          readinessProbe:
            tcpSocket: {port: amqp}
            periodSeconds: 5
          resources:
            requests: {cpu: 500m, memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
---
apiVersion: v1
kind: Service
metadata:
  name: renderfarm-broker
spec:
  selector: {app: renderfarm-broker}
  ports:
    - {name: amqp, port: 5672, targetPort: amqp}
