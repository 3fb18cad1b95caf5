# A run as a Job, and workers that stay for the next. Push the image of deploy/Dockerfile, name it below, and then:
#
#   eit keygen keys && kubectl create secret generic eit-keys --from-file=keys
#   kubectl create configmap eit-study --from-file=study.toml
#   kubectl apply -f deploy/kubernetes.yaml
#   kubectl scale deployment eit-worker --replicas=20
#
# The results and the checkpoint are on the volume eit-results, so a coordinator that is evicted resumes.

apiVersion: v1
kind: Service
metadata:
  name: eit-coordinator
spec:
  clusterIP: None
  selector: { app: eit-coordinator }
  ports:
    - port: 7400
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: eit-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 5Gi }
---
apiVersion: batch/v1
kind: Job
metadata:
  name: eit-run
spec:
  podFailurePolicy:
    rules:
      # Bad input, and a cross-check that disagrees, would only happen again.
      - action: FailJob
        onExitCodes: { operator: In, values: [2, 3] }
      - action: Ignore
        onPodConditions: [{ type: DisruptionTarget, status: "True" }]
  # A replacement that started early would find the folder in use.
  podReplacementPolicy: Failed
  template:
    metadata:
      labels: { app: eit-coordinator }
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, fsGroup: 1654 }
      containers:
        - name: eit
          image: eitcluster:0.1.0
          command: [eit, run, /study/study.toml, --out, /work/results, --threads, "0"]
          args: [--listen, "0.0.0.0:7400", --advertise, "eit-coordinator:7400", --credentials, /keys]
          resources:
            requests: { cpu: "2", memory: 2Gi }
          volumeMounts:
            - { name: study, mountPath: /study }
            - { name: keys, mountPath: /keys }
            - { name: results, mountPath: /work }
      volumes:
        - { name: study, configMap: { name: eit-study } }
        - { name: keys, secret: { secretName: eit-keys, defaultMode: 288 } } # 0440
        - { name: results, persistentVolumeClaim: { claimName: eit-results } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: eit-worker
spec:
  replicas: 4
  selector:
    matchLabels: { app: eit-worker }
  template:
    metadata:
      labels: { app: eit-worker }
    spec:
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, fsGroup: 1654 }
      containers:
        - name: eit-worker
          image: eitcluster:0.1.0
          command: [eit-worker, --join, "eit-coordinator:7400", --credentials, /keys]
          resources:
            # The worker starts one thread for each core of this limit.
            limits: { cpu: "4", memory: 4Gi }
          volumeMounts:
            - { name: keys, mountPath: /keys }
      volumes:
        - { name: keys, secret: { secretName: eit-keys, defaultMode: 288 } } # 0440
