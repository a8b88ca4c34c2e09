package contents

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

// Beside its two named checkpoints, a file has a bounded history of the versions that were replaced
// unseen. Jupyter's clients do not say who they are, so one person's autosaves cannot be told from
// their overwriting of another's work. The history therefore keeps, besides the newest versions,
// those whose replacement lost the most text.
const (
	newestKept    = 10
	costliestKept = 10
	historyBytes  = 256 << 20
)

// A version is a checkpoint in a file's history. Its ID holds all that pruning needs to know.
type version struct {
	id   string
	kept time.Time
	lost int // bytes of text that the content after it lacked
	hash string
	size int64
}

const versionTime = "20060102T150405.000000"

var versionID = regexp.MustCompile(`^v(\d{8}T\d{6}\.\d{6})-(\d{1,12})-([0-9a-f]{12})$`)

// versions returns a file's history, oldest first.
func (s *store) versions(f file) (history []version) {
	dir, pattern := filepath.Split(checkpointOf(f, "\x00").real)
	before, after, _ := strings.Cut(pattern, "\x00")
	entries, _ := fs.ReadDir(s.root.FS(), filepath.ToSlash(filepath.Clean(dir))) // there may be no folder
	for _, entry := range entries {
		id, hasName := strings.CutPrefix(entry.Name(), before)
		id, hasExtension := strings.CutSuffix(id, after)
		if !hasName || !hasExtension || s.describeCheckpoint(f, id) == nil {
			continue
		}
		match := versionID.FindStringSubmatch(id)
		info, err := entry.Info()
		if match == nil || err != nil {
			continue
		}
		kept, _ := time.Parse(versionTime, match[1]) // at worst it counts as very old
		lost, _ := strconv.Atoi(match[2])
		history = append(history, version{id: id, kept: kept, lost: lost, hash: match[3], size: info.Size()})
	}
	return history
}

// keepVersion adds content that is about to be replaced by next to a file's history.
func (s *store) keepVersion(f file, content, next []byte) error {
	if string(content) == string(next) {
		return nil
	}
	hash := fmt.Sprintf("%x", sha256.Sum256(content))[:12]
	lost := lostText(f, content, next)
	earlier := s.versions(f)
	repeats := slices.DeleteFunc(slices.Clone(earlier), func(v version) bool { return v.hash != hash })
	for _, v := range repeats {
		lost = max(lost, v.lost)
	}
	id := fmt.Sprintf("v%s-%d-%s", time.Now().UTC().Format(versionTime), lost, hash)
	err := s.writeCheckpoint(f, id, content)
	if errors.Is(err, syscall.ENAMETOOLONG) {
		return nil // a name so long has only its two named checkpoints, which is no reason to refuse the save
	} else if err != nil {
		return err
	}
	s.removeVersions(f, repeats)
	s.removeVersions(f, surplus(s.versions(f), time.Now()))
	return nil
}

func (s *store) removeVersions(f file, versions []version) {
	for _, v := range versions {
		_ = s.root.Remove(checkpointOf(f, v.id).real) // if not, the next save tries again
	}
}

// surplus returns the versions of a history, oldest first, that are past its bounds.
func surplus(history []version, now time.Time) []version {
	ranked := slices.Clone(history)
	slices.Reverse(ranked)
	// A loss counts half as much after each day, or old ones would hold their places for good.
	cost := func(v version) float64 { return math.Log2(float64(v.lost)) - now.Sub(v.kept).Hours()/24 }
	slices.SortStableFunc(ranked[min(newestKept, len(ranked)):], func(a, b version) int { return cmp.Compare(cost(b), cost(a)) })
	var total int64
	for i, v := range ranked {
		total += v.size
		if i == newestKept+costliestKept || i > 0 && total > historyBytes {
			return ranked[i:]
		}
	}
	return nil
}

// lostText counts the bytes in the lines that people wrote in one content, and that the next lacks.
func lostText(f file, content, next []byte) (lost int) {
	stay := map[string]bool{}
	for line := range strings.SplitSeq(written(f, next), "\n") {
		stay[line] = true
	}
	for line := range strings.SplitSeq(written(f, content), "\n") {
		if !stay[line] {
			lost += len(line)
		}
	}
	return lost
}

// written returns a file's text, or of a notebook, its cells without their outputs.
func written(f file, content []byte) string {
	if typeOf(f.name) != typeNotebook {
		return string(content)
	}
	nb, err := nbformat.Parse(content)
	if err != nil {
		return string(content)
	}
	var sources []string
	for _, cell := range nb.Cells {
		sources = append(sources, cell.Source)
	}
	return strings.Join(sources, "\n")
}
