# A run as a Job, and workers that stay for the next. Push the image of deploy/Dockerfile, name it below, and then:
#
#   eit keygen keys && kubectl create secret generic eit-keys --from-file=keys
#   kubectl create configmap eit-study --from-file=study.toml --from-literal=name=first
#   kubectl apply -f deploy/kubernetes.yaml
#   kubectl scale deployment eit-worker --replicas=20
#   kubectl port-forward job/eit-run 7480    # the status is then at http://localhost:7480/
#
# The results and the checkpoint are on the volume eit-results, so a coordinator that is evicted resumes. To fetch them:
#
#   kubectl wait --for=condition=complete --timeout=24h job/eit-run
#   kubectl cp eit-results:/work/first first
#
# For another study, with the same workers, give it another name:
#
#   kubectl delete job/eit-run configmap/eit-study
#   kubectl create configmap eit-study --from-file=study.toml=other.toml --from-literal=name=second
#   kubectl apply -f deploy/kubernetes.yaml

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
      labels: { app: eit-coordinator, volume: eit-results }
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, fsGroup: 1654 }
      # The volume can be on one node only.
      affinity:
        podAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - { topologyKey: kubernetes.io/hostname, labelSelector: { matchLabels: { volume: eit-results } } }
      containers:
        - name: eit
          image: eitcluster:0.2.0
          command: [eit, run, /study/study.toml, --out, "/work/$(NAME)", --threads, "0", --status, "127.0.0.1:7480"]
          env:
            - { name: NAME, valueFrom: { configMapKeyRef: { name: eit-study, key: name } } }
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
# Nothing can be copied from a pod that has ended, so this one keeps the results within reach.
apiVersion: v1
kind: Pod
metadata:
  name: eit-results
  labels: { volume: eit-results }
spec:
  automountServiceAccountToken: false
  securityContext: { runAsNonRoot: true, fsGroup: 1654 }
  terminationGracePeriodSeconds: 1
  affinity:
    podAffinity:
      requiredDuringSchedulingIgnoredDuringExecution:
        - { topologyKey: kubernetes.io/hostname, labelSelector: { matchLabels: { volume: eit-results } } }
  containers:
    - name: results
      image: eitcluster:0.2.0
      command: [sleep, infinity]
      volumeMounts:
        - { name: results, mountPath: /work, readOnly: true }
  volumes:
    - { name: results, persistentVolumeClaim: { claimName: eit-results } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: eit-worker
spec:
  # No number of replicas is given, so that applying this file again keeps the scale.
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
          image: eitcluster:0.2.0
          command: [eit-worker, --join, "eit-coordinator:7400", --credentials, /keys]
          resources:
            # The worker starts one thread for each core of this limit.
            limits: { cpu: "4", memory: 4Gi }
          volumeMounts:
            - { name: keys, mountPath: /keys }
      volumes:
        - { name: keys, secret: { secretName: eit-keys, defaultMode: 288 } } # 0440
