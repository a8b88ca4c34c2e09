"""Drives the installed kernel with Jupyter's own clients. Usage: drive.py [TEST]..."""

import select
import signal
import socket
import subprocess
import sys
import unittest

import nbformat
import zmq
from jupyter_client import KernelManager
from jupyter_client.session import Session
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

WAIT = 120


class Client(unittest.TestCase):
    transport = "tcp"

    def setUp(self):
        self.manager = KernelManager(kernel_name="walkbook", transport=self.transport)
        self.manager.start_kernel(stdout=subprocess.PIPE)
        self.addCleanup(lambda: self.manager.has_kernel and self.manager.shutdown_kernel(now=True))
        self.client = self.manager.client()
        self.client.start_channels()
        self.addCleanup(self.client.stop_channels)
        self.client.wait_for_ready(WAIT)

    def run_cell(self, code, on_stream=lambda: None, **options):
        """Returns the reply's content and the text that was shown."""
        shown = []

        def collect(message):
            content = message["content"]
            shown.append(content.get("text") or content.get("data", {}).get("text/plain", ""))
            if message["msg_type"] == "stream":
                on_stream()

        reply = self.client.execute_interactive(code, output_hook=collect, timeout=WAIT, **options)
        return reply["content"], "".join(shown)

    def ask(self, name, *args, **options):
        return getattr(self.client, name)(*args, reply=True, timeout=WAIT, **options)["content"]


class Protocol(Client):
    def test_requests(self):
        self.assertEqual(self.ask("kernel_info")["protocol_version"], "5.3")
        reply, shown = self.run_cell('answer := 42; fmt.Println("θ"); answer', user_expressions={"half": "answer / 2"})
        self.assertEqual(shown, "θ\n42")
        self.assertEqual(reply["user_expressions"]["half"]["data"]["text/plain"], "21")
        self.assertEqual(self.ask("complete", "answ")["matches"], ["answer"])
        self.assertTrue(self.ask("inspect", "btdw.IPR")["found"])
        self.assertEqual(len(self.ask("history", hist_access_type="tail", n=5)["history"]), 1)
        self.assertEqual(self.ask("comm_info")["comms"], {})
        _, shown = self.run_cell('fmt.Print(input("? "))', allow_stdin=True, stdin_hook=lambda _: self.client.input("Ada"))
        self.assertEqual(shown, "Ada")

    def test_heartbeat_and_interrupts_while_busy(self):
        def beat_and_interrupt():
            with self.manager.connect_hb() as heart:
                heart.send(b"ping")
                self.assertTrue(heart.poll(WAIT * 1000))
                self.assertEqual(heart.recv(), b"ping")
            self.manager.interrupt_kernel()

        for interrupt in beat_and_interrupt, lambda: self.manager.signal_kernel(signal.SIGINT):
            reply, _ = self.run_cell('fmt.Println("looping"); for {}', on_stream=interrupt)
            self.assertEqual(reply["ename"], "Interrupted")

    def test_restart_and_shutdown(self):
        self.run_cell("x := 1")
        self.manager.restart_kernel()
        self.client.wait_for_ready(WAIT)
        self.assertEqual(self.run_cell("x")[0]["ename"], "CompileError")
        process = self.manager.provisioner.process
        self.client.execute("for {}")
        self.assertEqual(self.ask("shutdown"), {"status": "ok", "restart": False})
        self.assertEqual(process.wait(WAIT), 0)

    @unittest.skipUnless(sys.platform == "linux", "needs /proc")
    def test_programs_end_with_the_kernel(self):
        # The kernel's pipe closes only when every program that shares it has ended.
        reply, _ = self.run_cell("""import "os/exec"
            pipe := fmt.Sprintf("/proc/%d/fd/1", os.Getpid())
            for _, script := range []string{"exec >$0; sleep 600 &", "exec >$0; trap '' TERM; sleep 600 &"} {
                fmt.Print(exec.Command("sh", "-c", script, pipe).Run())
            }""")
        self.assertEqual(reply["status"], "ok")
        process = self.manager.provisioner.process
        self.ask("shutdown")
        self.assertEqual(process.wait(WAIT), 0)
        self.assertTrue(select.select([process.stdout], [], [], WAIT)[0])

    def test_no_message_is_lost_among_heartbeats(self):
        with self.manager.context.socket(zmq.SUB) as iopub:
            iopub.heartbeat_ivl, iopub.heartbeat_timeout, iopub.rcvhwm, iopub.linger = 1, WAIT * 1000, 0, 0
            iopub.subscribe(b"")
            iopub.connect(f"tcp://{self.manager.ip}:{self.manager.iopub_port}")
            while not iopub.poll(50):
                self.ask("kernel_info")
            self.client.execute('for i := range 3000 { display.Show(i) }; fmt.Print("end")')
            session, shown = Session(key=self.manager.session.key), []
            while iopub.poll(WAIT * 1000) and (message := session.recv(iopub)[1])["msg_type"] != "stream":
                if message["msg_type"] == "display_data":
                    shown.append(int(message["content"]["data"]["text/plain"]))
        self.assertEqual(shown, list(range(3000)))

    def test_only_fresh_signed_messages_run(self):
        self.run_cell("runs := 0")
        own = Session(key=self.manager.session.key)
        with self.manager.connect_shell() as shell:
            for key in b"another key", b"":
                Session(key=key).send(shell, "execute_request", {"code": "runs += 100"})
            shell.send_multipart([b"no delimiter"])
            frames = own.serialize(own.msg("execute_request", {"code": "runs++"}))
            shell.send_multipart(frames)
            shell.send_multipart(frames)
            own.send(shell, "kernel_info_request", {})
            replies = [own.recv(shell, 0)[1]["msg_type"] for _ in range(2)]
        self.assertEqual(replies, ["execute_reply", "kernel_info_reply"])
        self.assertEqual(self.run_cell("runs")[1], "1")

    def test_bad_peers_hold_up_nobody(self):
        address = self.manager.ip, self.manager.shell_port
        greeting = b"\xff" + bytes(8) + b"\x7f\x03\x00" + b"NULL".ljust(52, b"\0")
        with socket.create_connection(address), socket.create_connection(address, WAIT) as oversize:
            oversize.sendall(greeting + b"\x06" + (1 << 50).to_bytes(8, "big"))
            while oversize.recv(1000):
                pass
            with self.manager.connect_iopub() as stalled, self.manager.connect_shell() as late:
                stalled.setsockopt(zmq.RCVHWM, 1)
                self.manager.session.send(late, "kernel_info_request", {})
                self.assertTrue(late.poll(WAIT * 1000))
                self.assertEqual(len(self.run_cell('fmt.Print(strings.Repeat("x", 6<<20))')[1]), 6 << 20)


class IPC(Client):
    transport = "ipc"

    def test_execute(self):
        self.assertEqual(self.run_cell("6 * 7")[1], "42")


class Orphan(unittest.TestCase):
    def test_kernel_ends_with_its_parent(self):
        script = (
            "import os, jupyter_client.manager as m; "
            "manager, _ = m.start_new_kernel(kernel_name='walkbook'); os._exit(0)"
        )
        # The kernel shares the pipe, so this returns only when it has ended too.
        subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=WAIT, check=True)


class Notebook(unittest.TestCase):
    def execute(self, *sources):
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
        NotebookClient(notebook, kernel_name="walkbook", timeout=WAIT).execute()
        nbformat.validate(notebook)
        return [cell.outputs for cell in notebook.cells]

    def test_outputs(self):
        live, _, cleared, chart = self.execute(
            'live := display.Live("first")',
            'live.Update("second")',
            'fmt.Println("gone"); display.Clear(); fmt.Println("kept")',
            "chart.Line([]float64{1, 2}, []float64{3, 4})",
        )
        self.assertIn("second", live[0].data["text/plain"])
        self.assertEqual([output.text for output in cleared], ["kept\n"])
        self.assertTrue(chart[0].data["image/png"].startswith("iVBOR"))

    def test_failure(self):
        with self.assertRaisesRegex(CellExecutionError, "undefined: nope"):
            self.execute("nope")


if __name__ == "__main__":
    unittest.main(warnings="ignore")
