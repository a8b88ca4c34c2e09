//go:build linux && !race

package format

import (
	"bytes"
	"compress/gzip"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// swollen returns a small gzip file of start, and then of unit repeated to about so many mebibytes.
func swollen(start, unit string, mebibytes int) string {
	pack := func(text string) string {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		must(w.Write([]byte(text)))
		must(0, w.Close())
		return packed.String()
	}
	return pack(start) + strings.Repeat(pack(strings.Repeat(unit, 1<<20/len(unit))), mebibytes)
}

// The limits hold in a process that the system allows a gigabyte. A parser would fill more from the first 128 MiB of these files.
func TestLimitsHoldUnderACap(t *testing.T) {
	if os.Getenv("WALKBOOK_TEST_CAPPED") == "" {
		const script = `ulimit -d 1000000 && WALKBOOK_TEST_CAPPED=1 exec "$0" -test.v -test.run '^(TestLimitsHoldUnderACap|TestBinaryBombs)$'`
		out, err := exec.Command("sh", "-c", script, os.Args[0]).CombinedOutput()
		if err != nil || bytes.Count(out, []byte("\n--- PASS")) != 2 {
			t.Errorf("%v\n%.3000s", err, out)
		}
		return
	}
	const limit = "limit of 128 MiB"
	ones := strings.Repeat("1 ", 100_000) + "\n"
	checkNetworks(t, []readCase{
		{name: "DL", text: swollen("dl n=30000 data:\n", ones, 200), err: limit},
		{name: "METIS", file: "g.graph.gz", text: swollen("190000000 0 10\n", "1\n", 200), err: limit},
		{name: "SIF", file: "g.sif.gz", text: swollen("", ones, 200), err: limit},
		{name: "a JSON frame", text: swollen(`{"source": [`, "1,", 200), err: limit},
		{name: "a JSON value", text: swollen(`{"nodes": [{"a": [`, `"`+strings.Repeat("x", 500)+`",`, 20), err: "limit of 16 MiB"},
		{name: "edges within the limit on bytes", text: swollen("", "1 2\n", 100), err: "8 bytes for each edge"},
	})
}
