package cli_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/internal/jupyterclient"
	"github.com/walkbook/walkbook/internal/testenv"
)

// build runs "walkbook build" with the Go toolchain in reach, and returns all that it prints.
func (d desk) build(args ...string) (string, error) {
	cmd := exec.CommandContext(d.Context(), d.binary, append([]string{"build"}, args...)...)
	cmd.Dir = d.dir
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func TestBuildRefusesQuickly(t *testing.T) {
	d, clone := newDesk(t), testenv.Root(t)
	d.write("geo/geo.go", "package geo")
	d.write("sort/sort.go", "package sort")
	for want, args := range map[string][]string{
		"needs --source":       {"--with", "./geo", "-o", "out"},
		"needs --with":         {"--source", clone, "-o", "out"},
		"needs -o":             {"--source", clone, "--with", "./geo"},
		"not a clone":          {"--source", "geo", "--with", "./geo", "-o", "out"},
		"no such folder":       {"--source", clone, "--with", "./goe", "-o", "out"},
		"write ./geo":          {"--source", clone, "--with", "geo", "-o", "out"},
		"go mod init":          {"--source", clone, "--with", "./sort", "-o", "out"},
		"malformed import":     {"--source", clone, "--with", "https://github.com/google/uuid", "-o", "out"},
		"-o geo is a folder":   {"--source", clone, "--with", "./geo", "-o", "geo"},
		"there is no folder a": {"--source", clone, "--with", "./geo", "-o", "a/out"},
	} {
		if out, err := d.build(args...); err == nil || !strings.Contains(out, want) {
			t.Errorf("%q: %v: %s\nwant %q", args, err, out, want)
		}
	}
}

// TestBuild adds a module in a folder, a folder with no module, a public module and a standard package.
func TestBuild(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles Walkbook again")
	}
	d := newDesk(t)
	d.write("bare/bare.go", `package bare
		import "github.com/walkbook/walkbook/btdw"
		func Size(g *btdw.Graph) int { return len(g.Labels()) }`)
	survey, err := filepath.Abs("testdata/survey")
	if err != nil {
		t.Fatal(err)
	}
	out, err := d.build("--source", testenv.Root(t), "--with", survey+"/...", "./bare", "--with", "github.com/google/uuid@v1.6.0", "net/netip", "-o", "mine.exe")
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, want := range []string{`import "example.com/survey/geo"`, "geo.Nearest, geo.Set", `import "bare"`, "units is left out", "tool is left out"} {
		if !strings.Contains(out, want) {
			t.Errorf("the build does not say %q:\n%s", want, out)
		}
	}

	// The result needs neither the sources nor Go.
	if err := os.RemoveAll(filepath.Join(d.dir, "bare")); err != nil {
		t.Fatal(err)
	}
	d.binary = filepath.Join(d.dir, "mine.exe")
	d.write("size.go", `import "bare"; bare.Size(btdw.London())`)
	for _, cmd := range []*exec.Cmd{d.command("run", "size.go"), d.command("repl")} {
		cmd.Stdin = strings.NewReader(d.read("size.go") + "\n")
		if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "271") {
			t.Errorf("%s: %v\n%s", cmd.Args[1], err, out)
		}
	}
	t.Run("served", func(t *testing.T) { useAddedPackages(t, d.servedKernel()) })
	t.Run("under Jupyter", func(t *testing.T) {
		const script = `import sys, jupyter_client
manager, client = jupyter_client.manager.start_new_kernel(kernel_name="walkbook", startup_timeout=120)
client.execute_interactive('import "example.com/survey/geo"; geo.Greet()', timeout=120)
manager.shutdown_kernel(now=True)`
		python := exec.CommandContext(t.Context(), testenv.Python(t, "jupyter_client"), "-c", script)
		python.Env = append(os.Environ(), "JUPYTER_PATH="+filepath.Join(d.dir, "share", "jupyter"), "JUPYTER_RUNTIME_DIR="+d.dir)
		if out, err := d.command("install", "--prefix", d.dir).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		if out, err := python.CombinedOutput(); err != nil || !strings.Contains(string(out), "printed by geo") {
			t.Errorf("%v\n%s", err, out)
		}
	})
}

func (d desk) servedKernel() *jupyterclient.Conn {
	d.Helper()
	cmd := d.command("serve", "--port", "0", "--no-browser")
	server, err := jupyterclient.Launch(cmd)
	if err != nil {
		d.Fatal(err)
	}
	d.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it
	id, err := server.StartKernel()
	if err != nil {
		d.Fatal(err)
	}
	conn, err := server.Connect(id, "build", "")
	if err != nil {
		d.Fatal(err)
	}
	d.Cleanup(func() { _ = conn.Close() })
	return conn
}

func useAddedPackages(t *testing.T, conn *jupyterclient.Conn) {
	for _, c := range []struct{ code, want string }{
		{"geo.Name", `add import "example.com/survey/geo"`},
		{`import ("example.com/survey/geo"; "github.com/google/uuid"; "net/netip")`, "status:ok"},
		// The name-based UUID of RFC 9562's appendix A.4.
		{`uuid.NewSHA1(uuid.NameSpaceDNS, []byte("www.example.com"))`, "2ed6657d-e927-568b-95e1-2665a8aea6a2"},
		{`netip.MustParseAddr("10.0.0.255").Next()`, "10.0.1.0"},
		{"fmt.Println(geo.Third*3, geo.Huge/1e300, geo.Tenth, geo.Turn, geo.North)", "1 1e+300 0.1 (0+2i) heading N"},
		{"geo.Calls = 10; fmt.Println(geo.Distance(geo.Point{}, geo.Diagonal().To).Kilometres(), geo.Calls)", "0.005 11"},
		{"var s geo.Shape = geo.Square{2}; fmt.Println(geo.Corners(s, &geo.Square{1}), s.Area())", "8 4"},
		{`type east struct{}
		func (east) Weight(p geo.Point) float64 { return p.X }
		geo.Total(east{}, slices.Values([]geo.Point{{X: 10}, {X: 2.5}}))`, "12.5"},
		{"var p geo.Point; p.Style.Stringer = geo.North; p.Style.String()", "heading N"},
		{`names := geo.Names{}; names.Add("Oval"); fmt.Printf("%v %T", names, geo.Pair[int]{})`, "map[Oval:true] geo.Pair[int]"},
		{"geo.NearestPoint([]geo.Point{{X: 2}, {X: 1.5}}, east{}.Weight).X", "1.5"},
		{"geo.Nearest([]int{1}, nil)", "geo.Nearest is not available in cells: it is generic"},
		{"var numbers geo.Set[int]", "geo.Set is not available in cells: it is generic"},
		{"geo.Greet()", "printed by geo"},
		{"geo.Greet()", "logged by geo"},
	} {
		answer, err := conn.Run(c.code)
		got := fmt.Sprint(answer.Printed("stdout"), answer.Printed("stderr"), answer.Shown("text/plain"), answer.Reply())
		if err != nil || !strings.Contains(got, c.want) {
			t.Errorf("%s\ngave %s, %v\nwant %s", c.code, got, err, c.want)
		}
	}
	for _, c := range []struct{ request, code, want string }{
		{"complete_request", "geo.Dis", "Distance"},
		{"complete_request", `import "example.com/s`, "example.com/survey/geo"},
		{"inspect_request", "geo.Distance", "as the crow flies"},
		{"inspect_request", "geo.Square{}.Area", "the square of the side"},
		{"inspect_request", "uuid.NewSHA1", "Version 5"},
	} {
		id, err := conn.Send("shell", c.request, jupyterclient.Object{"code": c.code, "cursor_pos": len(c.code)})
		if err != nil {
			t.Fatal(err)
		}
		answer, err := conn.Await(id)
		if err != nil || !strings.Contains(fmt.Sprint(answer.Reply()), c.want) {
			t.Errorf("%s of %s: %v, %v", c.request, c.code, answer.Reply(), err)
		}
	}
}
