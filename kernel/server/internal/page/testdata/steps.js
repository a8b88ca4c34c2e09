// Carries out the steps of stale_random_test.go with the page's modules, and returns the notebook after each.
async (steps) => {
  const load = (name) => import(`./walkbook/assets/notebook/${name}.js`);
  const { Connection, Notebook, Runner, isEdited, newCell, refresh, staleReasons } =
    Object.assign({}, ...(await Promise.all(["connection", "model", "refresh", "runner", "runs", "stale"].map(load))));
  const notebook = new Notebook({ cells: [], metadata: {} });
  const { cells } = notebook;
  const kernel = new Connection(() => "book.ipynb");
  const runner = new Runner(notebook, kernel);
  const until = async (done) => {
    while (!done()) await new Promise((resolve) => setTimeout(resolve, 1));
  };
  const run = async (some) => {
    runner.run(some);
    await until(() => !runner.jobs.size);
  };
  const actions = {
    insert: ({ at, source }) => cells.splice(at, 0, newCell("code", source)),
    edit: ({ at, source }) => (cells[at].source = source),
    delete: ({ at }) => cells.splice(at, 1),
    move: ({ at, to }) => cells.splice(to, 0, ...cells.splice(at, 1)),
    wait() {},
    run: ({ at }) => run([cells[at]]),
    "run all": () => run(cells),
    refresh: () => refresh(notebook, runner),
    async restart() {
      const { life } = runner;
      await kernel.restart();
      await kernel.ask("kernel_info_request", {});
      await until(() => runner.life !== life);
    },
  };
  await kernel.start();
  await until(() => kernel.ready);
  const snapshots = [];
  for (const step of steps) {
    await actions[step.do](step);
    const stale = staleReasons(cells, () => false);
    snapshots.push(cells.map((cell) => ({
      source: cell.source,
      output: cell.outputs.map((output) => output.data?.["text/plain"] ?? output.ename).join(""),
      stale: stale.get(cell) ?? "",
      current: cell.execution_count !== null && !isEdited(cell),
    })));
  }
  await kernel.shutDown();
  return snapshots;
};
