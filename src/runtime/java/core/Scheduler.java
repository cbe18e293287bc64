/** Runs cells through a kernel, one at a time on each thread. Nothing here depends on the model. */
final class Scheduler implements Runnable {
  private final KernelBase kernel;
  private final Job job;
  private final Spool spool;
  private final Lane lane;
  private double budget = 16, simulating, writing;

  private Scheduler(KernelBase kernel, Job job, Spool spool) {
    this.kernel = kernel;
    this.job = job;
    this.spool = spool;
    lane = new Lane(kernel.cs_size(), job);
  }

  static Job.Outcome run(KernelBase kernel, Job job, Job.Sink sink) throws InterruptedException {
    int count = Math.min(job.cells, job.threads > 0 ? job.threads : Runtime.getRuntime().availableProcessors());
    Spool spool = new Spool(job.cells, count, sink);
    Scheduler[] workers = new Scheduler[count];
    Thread[] threads = new Thread[count];
    for (int i = 0; i < count; i++) {
      workers[i] = new Scheduler(kernel, job, spool);
      threads[i] = new Thread(workers[i]);
      threads[i].setDaemon(true);
    }
    for (Thread thread : threads) thread.start();
    for (Thread thread : threads) thread.join();
    Job.Outcome outcome = spool.close();
    outcome.threads = count;
    for (Scheduler worker : workers) {
      outcome.simulateSeconds = Math.max(outcome.simulateSeconds, worker.simulating);
      outcome.outputSeconds = Math.max(outcome.outputSeconds, worker.writing);
    }
    return outcome;
  }

  @Override
  public void run() {
    try {
      for (int cell; (cell = spool.deal()) >= 0; ) simulate(cell);
    } catch (InterruptedException | RuntimeException | Error fault) {
      spool.abort(Stop.of(fault));
    }
  }

  private void simulate(int cell) {
    double[] w = lane.w;
    double span = w[Protocol.UNTIL] - w[Protocol.START], counted = 0;
    lane.begin(cell);
    for (boolean going = true; going; ) {
      double start = Spool.seconds();
      w[Protocol.BUDGET] = budget;
      kernel.cs_advance(w);
      double spent = Spool.seconds() - start;
      if (spent > Spool.CALL_SECONDS) budget = Math.ceil(budget / 2);
      else if (spent < Spool.CALL_SECONDS / 4 && budget < 1e6) budget *= 2;

      if (w[Protocol.SLOW] > 0) spool.noteSlow(lane.ending());
      Job.Ending ending = w[Protocol.STATUS] >= Protocol.STATUS_FINISHED ? lane.ending() : null;
      double done = ending != null || span == 0 ? 1 : (w[Protocol.TIME] - w[Protocol.START]) / span;
      going = spool.handIn(cell, lane.frames.array(), lane.collect(), done - counted, ending) && ending == null;
      counted = done;
      simulating += spent;
      writing += Spool.seconds() - start - spent;
    }
  }
}
