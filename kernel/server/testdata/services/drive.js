// Drives a server with JupyterLab's client library, which validates every model and message.
// Usage: node drive.js URL TOKEN binary|json
import assert from 'node:assert/strict';
import services from '@jupyterlab/services';
import WebSocket from 'ws';

const [baseUrl, token, framing] = process.argv.slice(2);
const protocols = []; // of each websocket to a kernel. The one for server events never offers any
class Socket extends WebSocket {
  constructor(url, offered) {
    super(url, framing === 'binary' ? offered : []);
    if (url.includes('/channels?')) this.on('open', () => protocols.push(this.protocol));
  }
}
const complaints = [];
console.error = (...words) => complaints.push(words.join(' '));

const serverSettings = services.ServerConnection.makeSettings({
  baseUrl, wsUrl: baseUrl.replace('http', 'ws'), token, appendToken: true, WebSocket: Socket,
});
const manager = new services.ServiceManager({ serverSettings, standby: 'never' });
await manager.ready;
assert.equal(manager.kernelspecs.specs.default, 'walkbook');
const me = await services.ServerConnection.makeRequest(`${baseUrl}api/me`, {}, serverSettings); // its manager needs a browser
assert.ok((await me.json()).identity.username);

const { contents } = manager;
const untitled = await contents.newUntitled({ type: 'notebook', path: '' });
const book = await contents.rename(untitled.path, 'θ study.ipynb');
const model = await contents.get(book.path);
const checkpoint = await contents.createCheckpoint(book.path);
model.content.cells.push({ cell_type: 'code', source: 'a\nb', metadata: {}, outputs: [], execution_count: null });
await contents.save(book.path, model);
assert.equal((await contents.get(book.path)).content.cells[0].source, 'a\nb');
assert.equal((await contents.listCheckpoints(book.path)).length, 1);
await contents.restoreCheckpoint(book.path, checkpoint.id);
assert.deepEqual((await contents.get(book.path)).content.cells, []);
await contents.delete((await contents.copy(book.path, '')).path);
assert.deepEqual((await contents.get('')).content.map((entry) => entry.name), [book.name]);

const session = await manager.sessions.startNew({ path: book.path, name: book.name, type: 'notebook', kernel: { name: 'walkbook' } });
const { kernel } = session;
assert.equal((await kernel.info).language_info.name, 'go');

// run executes a cell, and calls onStream at its first printed text.
async function run(code, onStream) {
  const future = kernel.requestExecute({ code, allow_stdin: true });
  const seen = { text: '', types: [] };
  future.onIOPub = ({ header, content }) => {
    seen.types.push(header.msg_type);
    if (header.msg_type === 'stream' && !seen.text) onStream?.();
    seen.text += content.text ?? content.data?.['text/plain'] ?? '';
  };
  future.onStdin = ({ header }) => future.sendInputReply({ status: 'ok', value: 'Ada' }, header);
  return { reply: (await future.done).content, ...seen };
}

assert.equal((await run('answer := 42; fmt.Println("hello", input("name? ")); answer')).text, 'hello Ada\n42');
assert.deepEqual((await run('live := display.Live(1); live.Update(2); display.Clear()')).types,
  ['status', 'execute_input', 'display_data', 'update_display_data', 'clear_output', 'status']);
assert.equal((await run('panic("no")')).reply.ename, 'Panic');
assert.deepEqual((await kernel.requestComplete({ code: 'answ', cursor_pos: 4 })).content.matches, ['answer']);
assert.ok((await kernel.requestInspect({ code: 'btdw.IPR', cursor_pos: 7, detail_level: 0 })).content.found);
assert.equal((await kernel.requestIsComplete({ code: 'for {' })).content.status, 'incomplete');
assert.equal((await kernel.requestHistory({ hist_access_type: 'tail', n: 2, raw: true, output: false })).content.history.length, 2);
assert.deepEqual((await kernel.requestCommInfo({})).content.comms, {});
const comm = kernel.createComm('nobody');
await new Promise((resolve) => {
  comm.onClose = resolve;
  comm.open({}, {}, [new Uint8Array([1, 2, 3])]).done.catch(() => {});
});

assert.equal((await run('fmt.Println("looping"); for {}', () => kernel.interrupt())).reply.ename, 'Interrupted');
const counted = await run('for i := range 10 { fmt.Print(i); time.Sleep(100 * time.Millisecond) }', () => kernel.reconnect());
assert.equal(counted.text, '0123456789');

await kernel.requestKernelInfo(); // the library asks too on reconnecting, and throws if a restart cancels that
const states = [];
kernel.statusChanged.connect((_, state) => states.push(state));
await kernel.restart();
assert.equal((await run('answer')).reply.ename, 'CompileError');
assert.ok(!states.includes('autorestarting'), 'a restart was taken for a crash');

const pid = Number((await run('os.Getpid()')).text);
await new Promise((resolve) => {
  kernel.statusChanged.connect((_, state) => state === 'idle' && states.includes('autorestarting') && resolve());
  process.kill(pid, 'SIGKILL');
});
assert.equal((await run('1 + 1')).text, '2');

await session.shutdown();
await manager.kernels.refreshRunning();
assert.deepEqual([...manager.kernels.running()], []);
// The library connects at the start, and again after the drop, the restart and the crash.
assert.deepEqual(protocols, Array(4).fill(framing === 'binary' ? 'v1.kernel.websocket.jupyter.org' : ''));
assert.deepEqual(complaints, []);
process.exit(0);
