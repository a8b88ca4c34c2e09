package kernel

import (
	"context"
	"errors"
	"fmt"
	"go/token"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/internal/live"
	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
	"github.com/walkbook/walkbook/kernel/internal/interp/check"
	"github.com/walkbook/walkbook/kernel/internal/interp/lower"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
	"github.com/walkbook/walkbook/stdlib/display"
)

// Execute runs one cell. Cancelling ctx interrupts it. If the cell fails, the error is an *Error.
// The result is nil only if the cell did not compile.
//
// The cell "?name" shows the documentation of a name, and "?" alone lists the variables.
func (k *Kernel) Execute(ctx context.Context, code string, opts ...ExecOption) (*Result, error) {
	select {
	case k.turn <- struct{}{}:
		defer func() { <-k.turn }()
	case <-ctx.Done():
		return &Result{}, k.faultError(ctx, &vm.Fault{Kind: vm.Interrupted})
	}
	if k.closed.Load() {
		return nil, ErrClosed
	}
	e := &execution{viewer: live.ViewerOf(ctx)}
	for _, opt := range opts {
		opt(e)
	}
	if e.name == "" {
		k.count++
		e.name = fmt.Sprintf("In[%d]", k.count)
	}
	k.host.Flush()
	if previous := k.output.current(); previous.viewer != nil && e.viewer == nil {
		// Nobody watches this cell, so it must not inherit what running programs go on to print.
		defer k.output.begin(ctx, previous)
	}
	ctx = k.output.begin(ctx, e)
	k.host.SetAsker(e.onInput)
	defer k.host.Flush()

	if name, isQuestion := askedAbout(code); isQuestion {
		return k.explain(name), nil
	}
	result, err := k.execute(ctx, e.name, code, nil)
	if err != nil {
		return result, err
	}
	return result, nil
}

// execute runs a cell, or a file that one loads. loading lists the files that are being loaded.
func (k *Kernel) execute(ctx context.Context, name, code string, loading []string) (*Result, *Error) {
	c, problems := k.cells.Parse(name, code)
	if problems != nil {
		return nil, compileError(problems)
	}
	c.IsLoaded = loading != nil
	var loaded []string
	for _, load := range c.Loads {
		result, err := k.load(ctx, load, loading)
		if err != nil {
			return result, err
		}
		loaded = append(loaded, result.Defines...)
	}
	plan, compiled, err := k.compile(c)
	if err != nil {
		k.cells.Forget(c)
		return nil, err
	}
	earlier := func(names []string) []string { // what a cell loads is its own
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(loaded, name) })
	}
	result := &Result{
		Defines: slices.Concat(loaded, plan.Defines), Reads: earlier(plan.Reads),
		Needs: earlier(plan.Needs), Changes: earlier(plan.Changes), Varies: plan.Varies || len(c.Loads) > 0,
	}
	return result, k.run(ctx, plan, compiled, c.Package == "main" && !c.IsLoaded, result)
}

// load runs the file that a //walkbook:load line names.
func (k *Kernel) load(ctx context.Context, load cell.Load, loading []string) (*Result, *Error) {
	path := filepath.Clean(load.Path)
	if len(loading) > 0 && !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(loading[len(loading)-1]), path)
	}
	text, err := os.ReadFile(path)
	if slices.Contains(loading, path) {
		err = errors.New("the file loads itself")
	}
	if err != nil {
		return nil, compileError([]cell.Problem{{Place: load.Place, Message: fmt.Sprintf("cannot load %s: %v", load.Path, err)}})
	}
	return k.execute(ctx, path, string(text), append(loading, path))
}

// compile checks and lowers a cell, and puts its declarations in force.
func (k *Kernel) compile(c *cell.Cell) (plan *check.Plan, code *lower.Code, failure *Error) {
	var warnings []string
	defer func() {
		for _, warning := range warnings {
			k.warn("warning: " + warning)
		}
	}()
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.session == nil {
		return nil, nil, &Error{Kind: Interrupted, Message: ErrClosed.Error(), report: ErrClosed.Error(), cause: ErrClosed}
	}
	refuse := func(pos token.Pos, message string) *Error {
		place, ok := k.cells.Locate(pos)
		if !ok {
			place = cell.Place{Source: c.Source}
		}
		return compileError([]cell.Problem{{Place: place, Message: message}})
	}
	defer func() {
		if r := recover(); r != nil {
			failure = refuse(token.NoPos, fmt.Sprint("internal error in Walkbook's interpreter: ", r))
		}
	}()

	plan, problems := k.session.Check(c, k.compiler.Dynamic())
	if problems != nil {
		return nil, nil, compileError(problems)
	}
	code, refusal := k.compiler.Compile(plan.Code)
	if refusal != nil {
		return nil, nil, refuse(refusal.Pos, refusal.Message)
	}
	warnings = k.outlivedNames(plan.Defines)
	warnings = append(warnings, plan.Begin()...)
	code.Install()
	k.succeed(plan)
	return plan, code, nil
}

// succeed moves the values inside interfaces to the types that a cell has declared again.
func (k *Kernel) succeed(plan *check.Plan) {
	if plan.Successors == nil {
		return
	}
	successors := map[reflect.Type]reflect.Type{}
	for _, pair := range plan.Successors {
		successors[k.compiler.Real(pair[0])] = k.compiler.Replace(pair[0], pair[1])
	}
	var roots []reflect.Value
	for _, v := range k.session.Variables() {
		roots = append(roots, k.valueOf(v))
	}
	k.machine.ReplaceTypes(successors, roots)
}

func (k *Kernel) run(ctx context.Context, plan *check.Plan, code *lower.Code, isProgram bool, result *Result) *Error {
	var shown Result // written by a goroutine that an interrupt may leave behind
	fault := k.runCode(ctx, isProgram, func() {
		ended := false
		k.store(plan.Code.Hook, reflect.ValueOf(func(number int) {
			k.mu.Lock()
			point := plan.Reach(number)
			k.mu.Unlock()
			k.warnOfUnread(point.Unread)
			ended = point.IsEnd
		}))
		if code.Main.Call(nil); ended {
			shown.Value, shown.Data = k.lastValue(plan)
		}
	})
	k.mu.Lock()
	plan.End(fault == nil)
	k.mu.Unlock()
	if fault != nil {
		return k.faultError(ctx, fault)
	}
	result.Value, result.Data = shown.Value, shown.Data
	return nil
}

// runCode calls main as a cell, with its own value of the variable ctx.
func (k *Kernel) runCode(ctx context.Context, isProgram bool, main func()) *vm.Fault {
	ctx, done := k.display.Watch(live.WithStage(ctx, stage{k}))
	defer done()
	return k.machine.Run(ctx, isProgram, func(ctx context.Context) {
		k.context.Store(&ctx)
		k.store(k.ctx, reflect.ValueOf(&ctx).Elem())
		main()
	})
}

func (k *Kernel) store(b *vm.Binding, v reflect.Value) {
	k.mu.Lock()
	defer k.mu.Unlock()
	variable(b, v.Type()).Set(v)
}

func (k *Kernel) read(v check.Variable) any {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.compiler == nil {
		return nil // the cell is being stopped
	}
	return variable(v.Binding, k.compiler.Real(v.Type)).Interface()
}

// lastValue returns the value of a cell's last expression and how it is shown.
// It runs as part of the cell, since showing a value calls its methods.
func (k *Kernel) lastValue(plan *check.Plan) (any, display.Bundle) {
	var values []any
	for _, v := range plan.Results {
		values = append(values, k.read(v))
	}
	fail := func(err error) {
		if err != nil {
			panic(&vm.Fault{Kind: vm.Failed, Value: err, Trace: []vm.Call{{Site: &vm.Site{Pos: plan.LastPos}}}})
		}
	}
	if last := len(values) - 1; plan.Fails {
		err, _ := values[last].(error)
		fail(err)
		values = values[:last]
	}
	switch {
	case len(values) == 0 || plan.Quiet:
		return nil, nil
	case len(values) == 1:
		fail(live.ErrorIn(values[0]))
		if c, ok := values[0].(display.Control); ok && k.caller().viewer != nil {
			k.display.Show(c) // as a control that can be moved
			return c, nil
		}
		return values[0], display.Render(values[0])
	}
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = display.Text(v)
	}
	separator := " "
	if strings.Contains(strings.Join(texts, ""), "\n") {
		separator = "\n"
	}
	return values, display.Bundle{"text/plain": []byte(strings.Join(texts, separator))}
}

func (k *Kernel) warnOfUnread(unread []check.Variable) {
	for _, v := range unread {
		if err := k.read(v); err != nil {
			place, _ := k.cells.Locate(v.Pos)
			line, _, _ := place.Line()
			k.warn(fmt.Sprintf("warning: %s:%d: %s is set and never checked: %v", place.Name, line, v.Name, err))
		}
	}
}
