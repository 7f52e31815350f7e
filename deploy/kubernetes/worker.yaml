# More workers: kubectl scale deployment renderfarm-worker --replicas 20
apiVersion: apps/v1
kind: Deployment
metadata:
  name: renderfarm-worker
spec:
  replicas: 2
  selector:
    matchLabels: {app: renderfarm-worker}
  template:
    metadata:
      labels: {app: renderfarm-worker}
    spec:
      automountServiceAccountToken: false
      # Kubernetes would otherwise add RENDERFARM_BROKER_* variables of its own.
      enableServiceLinks: false
      # Time to finish the tiles in hand. Any that are cut off go to another worker.
      terminationGracePeriodSeconds: 120
      securityContext: {runAsNonRoot: true}
      containers:
        - name: worker
          image: renderfarm
          args: [worker]
          env:
            - {name: RENDERFARM_BROKER, value: "amqp://renderfarm-broker:5672/"}
            - {name: RENDERFARM_BROKER_USER, value: farm}
            - {name: RENDERFARM_BROKER_PASSWORD_FILE, value: /secrets/broker-password}
            # The runtime's debugging socket needs a writable /tmp.
            - {name: DOTNET_EnableDiagnostics, value: "0"}
          # A worker starts one thread for each core of its limit.
          resources:
            requests: {cpu: "2", memory: 512Mi}
            limits: {cpu: "2", memory: 4Gi}
          volumeMounts:
            - {name: secrets, mountPath: /secrets, readOnly: true}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
      volumes:
        - name: secrets
          secret:
            secretName: renderfarm
            items:
              - {key: broker-password, path: broker-password}
