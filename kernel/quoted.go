package kernel

import (
	"bufio"
	"encoding/csv"
	"go/types"
	"io"
	"iter"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/kernel/internal/interp/check"
)

// maxQuoted bounds the matches in a string, since a graph may have millions of names.
const maxQuoted = 200

// The kinds of name that a string may hold.
const (
	fileKind   = "file"
	columnKind = "column"
	nodeKind   = "node"
)

// completeQuoted lists the files, columns or nodes that fit in the string at the cursor.
// It reports false if the cursor is in none. The caller holds k.mu.
func (k *Kernel) completeQuoted(code string, cursor int) (Completion, bool) {
	q, ok := k.session.QuotedAt(code, cursor)
	if !ok {
		return Completion{}, false
	}
	kinds := []string{kindOfName(q)}
	if kinds[0] == "" && q.Prefix != "" { // every name there is would be no help in a title
		kinds = []string{columnKind, nodeKind, fileKind}
	}
	c := Completion{Start: q.Start, End: cursor}
	for _, kind := range kinds {
		for name := range k.namesOf(kind, q) {
			if len(c.Matches) == maxQuoted {
				break
			}
			if text, ok := spelled(name, q); ok && !slices.ContainsFunc(c.Matches, func(m Match) bool { return m.Text == text }) {
				c.Matches = append(c.Matches, Match{Text: text, Kind: kind})
			}
		}
	}
	if kinds[0] == nodeKind { // columns read best in their table's order
		slices.SortFunc(c.Matches, func(a, b Match) int { return strings.Compare(a.Text, b.Text) })
	}
	return c, true
}

// spelled returns a name as it is written between the quotes, if it begins with what has been typed, in either case.
func spelled(name string, q check.Quoted) (text string, fits bool) {
	end := 0
	for range q.Prefix {
		_, size := utf8.DecodeRuneInString(name[end:])
		end += size
	}
	if name == "" || !strings.EqualFold(name[:end], q.Prefix) {
		return "", false
	}
	if q.IsRaw {
		return name, strconv.CanBackquote(name)
	}
	quoted := strconv.Quote(name)
	return quoted[1 : len(quoted)-1], true
}

// kindOfName tells from a parameter's name what it takes, or returns "". A user's own func(path string) thus completes too.
func kindOfName(q check.Quoted) string {
	isOneOf := func(name, list string) bool { return slices.Contains(strings.Fields(list), name) }
	switch {
	case isOneOf(q.Parameter, "path file filename fileName dir oldpath newpath"),
		q.Package == "os" && q.Parameter == "name", q.Package == "display" && q.Parameter == "src":
		return fileKind
	case isOneOf(q.Parameter, "column columns"), q.Package == "chart" && strings.HasSuffix(q.Function, "By"), isReadOption(q):
		return columnKind
	case isOneOf(q.Parameter, "node nodes"), q.Package == "btdw" && isOneOf(q.Parameter, "label labels from to a b"):
		return nodeKind
	case q.Package == "btdw" && (isOneOf(q.Parameter, "key keys") || isOneOf(q.Receiver, "Table Groups") && isOneOf(q.Parameter, "name names old")):
		return columnKind
	}
	return ""
}

// isReadOption reports whether the string names a column of a file that is about to be read, as in btdw.WeightColumn.
func isReadOption(q check.Quoted) bool {
	return q.Package == "btdw" && q.Receiver == "" && strings.Contains(q.Function, "Column") && len(q.Strings) > 0
}

func (k *Kernel) namesOf(kind string, q check.Quoted) iter.Seq[string] {
	_, forbidden := k.session.Import("os")
	switch {
	case kind == "", forbidden != nil && (kind == fileKind || isReadOption(q)):
		return slices.Values([]string(nil))
	case kind == fileKind:
		return slices.Values(filesAt(q.Prefix))
	case isReadOption(q):
		return slices.Values(headerOf(q.Strings[len(q.Strings)-1]))
	}
	// The variables in the call know best. If they have no such names, it may be of a value that the cell has yet to make.
	lists := k.listsOf(kind, q.Variables)
	if lists == nil {
		var all []string
		for _, v := range k.session.Variables() {
			all = append(all, v.Name())
		}
		lists = k.listsOf(kind, all)
	}
	return func(yield func(string) bool) {
		for _, list := range lists {
			for i := range list.length {
				if !yield(list.at(i)) {
					return
				}
			}
		}
	}
}

// A nameList gives a value's names one at a time, so that a large graph's are not copied.
type nameList struct {
	length int
	at     func(i int) string
}

func listOf(names []string) nameList {
	return nameList{len(names), func(i int) string { return names[i] }}
}

func (k *Kernel) listsOf(kind string, variables []string) (lists []nameList) {
	for _, name := range variables {
		obj, _ := k.session.Lookup(name)
		v, ok := obj.(*types.Var)
		// Only a pointer can be read whole while a cell runs, and what btdw's point to never changes.
		if !ok || k.valueOf(v).Kind() != reflect.Pointer || k.valueOf(v).IsNil() {
			continue
		}
		list := columnsOf(k.valueOf(v).Interface())
		if kind == nodeKind {
			list = nodesOf(k.valueOf(v).Interface())
		}
		if list.length > 0 {
			lists = append(lists, list)
		}
	}
	return lists
}

func nodesOf(value any) nameList {
	switch v := value.(type) {
	case *btdw.Graph:
		return nameList{v.NumNodes(), v.Label}
	case *btdw.Scores:
		return nameList{v.Len(), v.Label}
	case *btdw.Partition:
		return listOf(v.Labels())
	case *btdw.Walks:
		return nodesOf(v.Graph())
	case *btdw.Timeline:
		return nodesOf(v.Union())
	}
	return nameList{}
}

func columnsOf(value any) nameList {
	switch v := value.(type) {
	case *btdw.Table:
		if v.Err() == nil {
			return listOf(v.Columns())
		}
	case *btdw.Joined:
		return columnsOf(v.Table)
	case *btdw.Comparison:
		return columnsOf(v.Table)
	case *btdw.Graph:
		return columnsOf(v.Attributes())
	}
	return nameList{}
}

// filesAt lists the folder that a path has got as far as. Hidden files show once their dot is typed.
func filesAt(prefix string) (paths []string) {
	dir, start := filepath.Split(prefix)
	entries, _ := os.ReadDir(filepath.Clean(dir))
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") && start == "" {
			continue
		}
		path := dir + entry.Name()
		if entry.IsDir() {
			path += "/"
		}
		paths = append(paths, path)
	}
	return paths
}

// headerOf returns the fields of the first line of a CSV or TSV file. Reading the table itself could take long.
func headerOf(path string) []string {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || !slices.Contains([]string{".csv", ".tsv"}, strings.ToLower(filepath.Ext(path))) {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	line, _ := bufio.NewReader(io.LimitReader(file, 1<<16)).ReadString('\n')
	reader := csv.NewReader(strings.NewReader(strings.TrimPrefix(line, "\ufeff")))
	reader.TrimLeadingSpace = !strings.Contains(line, "\t")
	for _, separator := range ";\t" {
		if strings.Count(line, string(separator)) > strings.Count(line, string(reader.Comma)) {
			reader.Comma = separator
		}
	}
	fields, _ := reader.Read()
	return fields
}
