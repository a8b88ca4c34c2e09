package zeromq

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/walkbook/walkbook/internal/testenv"
)

// The script finds the kernel as Jupyter does, through what "walkbook install" wrote.
func TestJupyterClientAndNbclient(t *testing.T) {
	python, prefix := testenv.Python(t, "jupyter_client", "nbclient"), t.TempDir()
	if out, err := exec.Command(testenv.Binary(t), "install", "--prefix", prefix).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	script, err := filepath.Abs("testdata/drive.py")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, python, script)
	cmd.Dir, cmd.WaitDelay = prefix, 5*time.Second
	cmd.Env = append(os.Environ(), "JUPYTER_PATH="+filepath.Join(prefix, "share", "jupyter"), "JUPYTER_RUNTIME_DIR="+prefix)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestBadConnectionFiles(t *testing.T) {
	for text, want := range map[string]string{
		`{`:                                    "not a connection file",
		`{"curve_publickey": "k"}`:             "CurveZMQ",
		`{}`:                                   "no port",
		`{"signature_scheme": "hmac-md5"}`:     "hmac-sha256",
		`{"transport": "udp", "iopub_port":1}`: "tcp or ipc",
	} {
		file := filepath.Join(t.TempDir(), "kernel.json")
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Listen(file, nil, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", text, err, want)
		}
	}
}

func FuzzBounded(f *testing.F) {
	f.Add([]byte("\x01\x02ab\x00\x00"))
	f.Add([]byte("\x02\x00\x00\x00\x00\x00\x00\x00\x01a"))
	f.Add([]byte("\x02\xff\xff\xff\xff\xff\xff\xff\xffa"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		whole := &bounded{in: bufio.NewReader(bytes.NewReader(stream))}
		if frames, err := whole.readMessage(func(command []byte) { pongFor(command) }); err == nil {
			again, _ := (&bounded{in: bufio.NewReader(bytes.NewReader(encodeMessage(frames)))}).readMessage(nil)
			if !slices.EqualFunc(frames, again, bytes.Equal) {
				t.Errorf("%q came back as %q", frames, again)
			}
		}
		passed, _ := io.ReadAll(&bounded{in: bufio.NewReader(bytes.NewReader(stream))})
		if !bytes.HasPrefix(stream, passed) {
			t.Errorf("%q came out as %q", stream, passed)
		}
		if len(stream) > 1 && stream[0]&2 != 0 && stream[1] != 0 && len(passed) > 0 {
			t.Errorf("the header of a huge frame came through: %q", passed)
		}
	})
}
