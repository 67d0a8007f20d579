# Prometheus rules for a sick model, on the names that Flink's Prometheus reporter gives.
groups:
  - name: egret
    rules:
      - alert: EgretNoBetterThanAConstant
        expr: >-
          avg by (job_name) (flink_taskmanager_job_task_operator_egret_recentLoss)
          > avg by (job_name) (flink_taskmanager_job_task_operator_egret_recentConstantLoss)
        for: 15m
        labels:
          severity: critical
        annotations:
          summary: The model does worse than always predicting the mean. Check the labels and the columns upstream.

      - alert: EgretRejectsRows
        expr: >-
          sum by (job_name) (delta(flink_taskmanager_job_task_operator_egret_badRows[10m]))
          > 0.01 * sum by (job_name) (increase(flink_taskmanager_job_task_operator_egret_rows[10m]))
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: More than 1 row in 100 is rejected. The causes are under rejected/ in the output.

      - alert: EgretSnapshotIsOld
        expr: max by (job_name) (flink_taskmanager_job_task_operator_egret_snapshotAge{operator_name=~".*snapshots.*"}) > 900
        labels:
          severity: critical
        annotations:
          summary: Nothing was published for 15 minutes. Either no rows come, or checkpoints don't complete.

      - alert: EgretIsNotRunning
        expr: absent(flink_taskmanager_job_task_operator_egret_rows)
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: No learner reports any metric.

      - alert: EgretNamesShareWeights
        expr: flink_taskmanager_job_task_operator_egret_sharedBuckets > 0
        labels:
          severity: warning
        annotations:
          summary: There are more names than --max-features. An id column may have slipped in.

      - alert: EgretHoldsSnapshots
        expr: flink_taskmanager_job_task_operator_egret_holding > 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: The gate holds every new snapshot. The stream, or the trusted rows, have gone bad.

      - alert: EgretScorerHasNoFreshModel
        expr: flink_taskmanager_job_task_operator_egret_feedFailing > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: The scoring job can't read the newest snapshot, and goes on with an older one.
