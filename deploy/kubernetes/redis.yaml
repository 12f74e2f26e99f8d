apiVersion: v1
kind: Service
metadata:
  name: redis
spec:
  selector: { app: cnm-redis }
  ports: [{ port: 6379 }]
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: cnm-redis
spec:
  serviceName: redis
  selector:
    matchLabels: { app: cnm-redis }
  template:
    metadata:
      labels: { app: cnm-redis }
    spec:
      terminationGracePeriodSeconds: 30
      containers:
        - name: redis
          image: redis:7
          args: [redis-server, --appendonly, "yes", --requirepass, $(REDISCLI_AUTH)]
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: { name: cnm, key: redis-password }
          ports: [{ containerPort: 6379 }]
          readinessProbe:
            exec:
              command: [sh, -c, redis-cli ping | grep PONG]
          livenessProbe:
            tcpSocket: { port: 6379 }
          resources:
            requests: { cpu: 250m, memory: 1Gi }
          volumeMounts: [{ name: data, mountPath: /data }]
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 8Gi }
