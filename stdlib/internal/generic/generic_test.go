package generic

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
)

type (
	score  float64
	scores []score
)

// calls logs the callbacks of the call under test.
var calls strings.Builder

func less(a, b score) int     { fmt.Fprint(&calls, a, b, ";"); return cmp.Compare(int(a/2), int(b/2)) }
func near(a, b score) bool    { return less(a, b) == 0 }
func large(a score) bool      { fmt.Fprint(&calls, a, ";"); return a > 3 }
func big(_ int, a score) bool { return a > 3 }

// argument makes a random value of a type. Slices are cut from one array, so that they overlap.
func argument(r *rand.Rand, t reflect.Type, array scores) any {
	number := func() score {
		return []score{score(math.NaN()), score(math.Copysign(0, -1)), 0, 1, 2, 3, 4, 5, 6, 7}[r.IntN(10)]
	}
	for i := range array {
		array[i] = number()
	}
	cut := func() scores {
		if r.IntN(8) == 0 {
			return nil
		}
		bounds := []int{r.IntN(len(array)), r.IntN(len(array)), r.IntN(len(array))}
		slices.Sort(bounds)
		return array[bounds[0]:bounds[1]:bounds[2]]
	}
	table := func() map[int]score {
		if r.IntN(5) == 0 {
			return nil
		}
		m := map[int]score{}
		for range r.IntN(4) {
			m[r.IntN(3)] = number()
		}
		return m
	}
	switch reflect.Zero(t).Interface().(type) {
	case int:
		return r.IntN(9) - 1
	case score:
		return number()
	case scores:
		return cut()
	case []score:
		return []score(cut())
	case []scores:
		return []scores{cut(), cut(), cut()}[:r.IntN(4)]
	case map[int]score:
		return table()
	case iter.Seq[score]:
		return slices.Values(cut())
	case iter.Seq2[int, score]:
		return slices.All(cut())
	}
	for _, f := range []any{less, near, large, big} {
		if reflect.TypeOf(f) == t {
			return f
		}
	}
	panic(t)
}

// describe prints all that a caller can see of a value. It stops an iterator after limit values.
func describe(v reflect.Value, limit int) string {
	switch {
	case v.Kind() == reflect.Slice:
		return fmt.Sprintf("%#v of %v", v, v.Slice(0, v.Cap()))
	case v.Kind() == reflect.Func && v.Type().CanSeq():
		var all []string
		for e := range v.Seq() {
			if all = append(all, describe(e, limit)); len(all) == limit {
				break
			}
		}
		return fmt.Sprint(all)
	case v.Kind() == reflect.Func:
		var all []string
		for k, e := range v.Seq2() {
			if all = append(all, fmt.Sprint(k, e)); len(all) == limit {
				break
			}
		}
		return fmt.Sprint(all)
	}
	return fmt.Sprintf("%#v", v)
}

// outcome calls f on the seed's arguments, and describes its results, effects and panic.
func outcome(f any, seed uint64) (text string) {
	r, fv := rand.New(rand.NewPCG(seed, 1)), reflect.ValueOf(f)
	array := make(scores, 1+r.IntN(1<<r.IntN(8)))
	var args []reflect.Value
	for in := range fv.Type().Ins() {
		args = append(args, reflect.ValueOf(argument(r, in, array)))
	}
	calls.Reset()
	defer func() {
		if p := recover(); p != nil {
			text = fmt.Sprint("panic: ", p)
			return
		}
		text += fmt.Sprint(array, calls.String())
		if args[0].Kind() == reflect.Map {
			text += describe(args[0], 0)
		}
	}()
	call := fv.Call
	if fv.Type().IsVariadic() {
		call = fv.CallSlice
	}
	for _, result := range call(args) {
		text += describe(result, r.IntN(5)) + "\n"
	}
	return text
}

func TestAgainstTheOriginals(t *testing.T) {
	type s = scores
	type m = map[int]score
	type e = score
	for name, pair := range map[string][2]any{
		"cmp.Compare": {Cmp_Compare[e], cmp.Compare[e]}, "cmp.Less": {Cmp_Less[e], cmp.Less[e]}, "cmp.Or": {Cmp_Or[e], cmp.Or[e]},
		"slices.All":              {Slices_All[s], slices.All[s]},
		"slices.AppendSeq":        {Slices_AppendSeq[s], slices.AppendSeq[s]},
		"slices.Backward":         {Slices_Backward[s], slices.Backward[s]},
		"slices.BinarySearch":     {Slices_BinarySearch[s], slices.BinarySearch[s]},
		"slices.Chunk":            {Slices_Chunk[s], slices.Chunk[s]},
		"slices.Clip":             {Slices_Clip[s], slices.Clip[s]},
		"slices.Clone":            {Slices_Clone[s], slices.Clone[s]},
		"slices.Compact":          {Slices_Compact[s], slices.Compact[s]},
		"slices.CompactFunc":      {Slices_CompactFunc[s], slices.CompactFunc[s]},
		"slices.Compare":          {Slices_Compare[s], slices.Compare[s]},
		"slices.Concat":           {Slices_Concat[s], slices.Concat[s]},
		"slices.Contains":         {Slices_Contains[s], slices.Contains[s]},
		"slices.ContainsFunc":     {Slices_ContainsFunc[s], slices.ContainsFunc[s]},
		"slices.Delete":           {Slices_Delete[s], slices.Delete[s]},
		"slices.DeleteFunc":       {Slices_DeleteFunc[s], slices.DeleteFunc[s]},
		"slices.Equal":            {Slices_Equal[s], slices.Equal[s]},
		"slices.Grow":             {Slices_Grow[s], slices.Grow[s]},
		"slices.Index":            {Slices_Index[s], slices.Index[s]},
		"slices.IndexFunc":        {Slices_IndexFunc[s], slices.IndexFunc[s]},
		"slices.Insert":           {Slices_Insert[s], slices.Insert[s]},
		"slices.IsSorted":         {Slices_IsSorted[s], slices.IsSorted[s]},
		"slices.IsSortedFunc":     {Slices_IsSortedFunc[s], slices.IsSortedFunc[s]},
		"slices.Max":              {Slices_Max[s], slices.Max[s]},
		"slices.MaxFunc":          {Slices_MaxFunc[s], slices.MaxFunc[s]},
		"slices.Min":              {Slices_Min[s], slices.Min[s]},
		"slices.MinFunc":          {Slices_MinFunc[s], slices.MinFunc[s]},
		"slices.Repeat":           {Slices_Repeat[s], slices.Repeat[s]},
		"slices.Replace":          {Slices_Replace[s], slices.Replace[s]},
		"slices.Reverse":          {Slices_Reverse[s], slices.Reverse[s]},
		"slices.Sort":             {Slices_Sort[s], slices.Sort[s]},
		"slices.SortFunc":         {Slices_SortFunc[s], slices.SortFunc[s]},
		"slices.SortStableFunc":   {Slices_SortStableFunc[s], slices.SortStableFunc[s]},
		"slices.Values":           {Slices_Values[s], slices.Values[s]},
		"slices.Collect":          {Slices_Collect[e], slices.Collect[e]},
		"slices.Sorted":           {Slices_Sorted[e], slices.Sorted[e]},
		"slices.SortedFunc":       {Slices_SortedFunc[e], slices.SortedFunc[e]},
		"slices.SortedStableFunc": {Slices_SortedStableFunc[e], slices.SortedStableFunc[e]},
		"slices.CompareFunc":      {Slices_CompareFunc[s, s], slices.CompareFunc[s, s]},
		"slices.EqualFunc":        {Slices_EqualFunc[s, s], slices.EqualFunc[s, s]},
		"slices.BinarySearchFunc": {Slices_BinarySearchFunc[s, e, e], slices.BinarySearchFunc[s, e, e]},
		"maps.Clone":              {Maps_Clone[m], maps.Clone[m]},
		"maps.DeleteFunc":         {Maps_DeleteFunc[m], maps.DeleteFunc[m]},
		"maps.Insert":             {Maps_Insert[m], maps.Insert[m]},
		"maps.Copy":               {Maps_Copy[m, m], maps.Copy[m, m]},
		"maps.Equal":              {Maps_Equal[m, m], maps.Equal[m, m]},
		"maps.Collect":            {Maps_Collect[int, e], maps.Collect[int, e]},
	} {
		for seed := range uint64(2000) {
			if got, want := outcome(pair[0], seed), outcome(pair[1], seed); got != want {
				t.Errorf("%s, seed %d:\n got %s\nwant %s", name, seed, got, want)
				break
			}
		}
	}
}

func TestMapIterators(t *testing.T) {
	m := map[string]int{"a": 1, "b": 2, "c": 3}
	got := fmt.Sprint(slices.Sorted(Maps_Keys(m)), slices.Sorted(Maps_Values(m)), maps.Collect(Maps_All(m)))
	if want := "[a b c] [1 2 3] map[a:1 b:2 c:3]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := Maps_Clone(map[float64]int{math.NaN(): 1, math.NaN(): 2}); len(got) != 2 {
		t.Errorf("NaN keys clone to %v", got)
	}
}

func TestPull(t *testing.T) {
	finished := false
	next, stop := Iter_Pull(func(yield func(error) bool) {
		_ = yield(nil) && yield(io.EOF) && yield(io.EOF)
		finished = true
	})
	got := fmt.Sprint(next()) + fmt.Sprint(next()) + fmt.Sprint(finished)
	stop()
	if got += fmt.Sprint(next()) + fmt.Sprint(finished); got != "<nil> trueEOF truefalse<nil> falsetrue" {
		t.Error(got)
	}
	next2, _ := Iter_Pull2(slices.All([]string{"a"}))
	if got := fmt.Sprintln(next2()) + fmt.Sprintln(next2()); got != "0 a true\n0  false\n" {
		t.Error(got)
	}
}

func TestOnceValueRepeatsItsPanic(t *testing.T) {
	trace := func(once func(func() int) func() int) string {
		var log strings.Builder
		good := once(func() int { log.WriteString("good "); return 7 })
		bad := once(func() int { log.WriteString("bad "); panic("no") })
		for _, f := range []func() int{good, good, bad, bad} {
			func() {
				defer func() { fmt.Fprintln(&log, recover()) }()
				fmt.Fprint(&log, f())
			}()
		}
		return log.String()
	}
	if got, want := trace(Sync_OnceValue[int]), trace(sync.OnceValue[int]); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if n, err := Sync_OnceValues(func() (int, error) { return 1, io.EOF })(); n != 1 || err != io.EOF {
		t.Error(n, err)
	}
}

type disguised struct{ error }

func (disguised) As(target any) bool {
	p, ok := target.(**fs.PathError)
	if ok {
		*p = &fs.PathError{Op: "as", Err: io.EOF}
	}
	return ok
}

func TestAsType(t *testing.T) {
	a, b := &fs.PathError{Op: "a", Err: io.EOF}, &fs.PathError{Op: "b", Err: io.EOF}
	for _, err := range []error{
		nil, io.EOF, a, disguised{io.EOF}, errors.Join(io.EOF, fmt.Errorf("%w", a), b), errors.Join(disguised{io.EOF}, b),
	} {
		if got, want := fmt.Sprint(Errors_AsType[*fs.PathError](err)), fmt.Sprint(errors.AsType[*fs.PathError](err)); got != want {
			t.Errorf("%v: got %s, want %s", err, got, want)
		}
	}
}

func TestReflectAndRand(t *testing.T) {
	if Reflect_TypeFor[error]() != reflect.TypeFor[error]() {
		t.Error("TypeFor differs")
	}
	for _, v := range []reflect.Value{reflect.ValueOf(1), reflect.ValueOf(io.EOF), reflect.ValueOf(&io.EOF).Elem(), reflect.Zero(reflect.TypeFor[error]())} {
		if got, want := fmt.Sprint(Reflect_TypeAssert[error](v)), fmt.Sprint(reflect.TypeAssert[error](v)); got != want {
			t.Errorf("%v: got %s, want %s", v, got, want)
		}
	}
	seen := map[int8]bool{}
	for range 1000 {
		seen[Rand_N[int8](3)] = true
	}
	if got := slices.Sorted(maps.Keys(seen)); !slices.Equal(got, []int8{0, 1, 2}) {
		t.Errorf("N(3) gives %v", got)
	}
}
