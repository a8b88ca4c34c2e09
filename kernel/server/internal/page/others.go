package page

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
)

// otherFiles names the entries of a folder that are neither notebooks nor data, nor folders of those.
// The list of files puts them last, so that a folder of source code does not hide the user's work.
func (p page) otherFiles(dir string) ([]string, error) {
	dir, err := folderPath(dir)
	if err != nil {
		return nil, err
	}
	entries, err := fs.ReadDir(p.root.FS(), dir)
	if err != nil {
		return nil, err
	}
	others := []string{}
	for _, entry := range entries {
		name := entry.Name()
		switch {
		case strings.HasPrefix(name, "."):
		case p.isFolder(dir, entry):
			if !p.holdsWork(path.Join(dir, name)) {
				others = append(others, name)
			}
		case !isNotebook(name) && !isData(name):
			others = append(others, name)
		}
	}
	return others, nil
}

// isFolder follows a symbolic link, if it stays in the served folder.
func (p page) isFolder(dir string, entry fs.DirEntry) bool {
	if entry.Type()&fs.ModeSymlink == 0 {
		return entry.IsDir()
	}
	info, err := p.root.Stat(path.Join(dir, entry.Name()))
	return err == nil && info.IsDir()
}

// holdsWork judges a folder by a sample of the files nearest its top: it has a notebook, or more data than other files.
// Pictures count neither way, and an empty folder is waiting for work.
func (p page) holdsWork(dir string) bool {
	const maxFolders = 8
	folders := []string{dir}
	for i := 0; i < min(len(folders), maxFolders); i++ {
		data, other := 0, 0
		for _, entry := range p.sample(folders[i]) {
			switch name := entry.Name(); {
			case strings.HasPrefix(name, "."), hasExtension(name, ".html .jpeg .jpg .pdf .png .svg"):
			case entry.IsDir():
				folders = append(folders, path.Join(folders[i], name))
			case isNotebook(name):
				return true
			case isData(name):
				data++
			default:
				other++
			}
		}
		if data+other > 0 {
			return data >= other
		}
	}
	return true
}

// sample returns some entries of a folder, or none if it cannot be read.
func (p page) sample(dir string) []os.DirEntry {
	folder, err := p.root.Open(dir)
	if err != nil {
		return nil
	}
	defer func() { _ = folder.Close() }()
	entries, _ := folder.ReadDir(200)
	return entries
}

func isNotebook(name string) bool { return hasExtension(name, ".ipynb") }

func isData(name string) bool {
	name = strings.ToLower(name)
	for _, start := range strings.Fields("cmakelists. licence license package-lock. package.json readme requirements. tsconfig.") {
		if strings.HasPrefix(name, start) {
			return false
		}
	}
	// KONECT calls its networks out.NAME.
	return strings.HasPrefix(name, "out.") || hasExtension(name, `.adjlist .arrow .bz2 .csv .dat .dl .dot .edgelist .edges .feather .gexf .gml .graph
		.graphml .gv .gz .json .jsonl .mat .mtx .ncol .net .npy .npz .paj .pajek .parquet .tab .tsv .txt .xls .xlsx .xml .xz .zip .zst`)
}

func hasExtension(name, extensions string) bool {
	return slices.Contains(strings.Fields(extensions), strings.ToLower(path.Ext(name)))
}
