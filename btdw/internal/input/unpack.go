package input

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// A Source is a file with its compression and archiving taken off.
type Source struct {
	Name    string            // of the innermost file, without its folder or a suffix such as ".gz"
	Packing []string          // the layers taken off, outermost first
	Binary  string            // the kind of content that has no Text, or ""
	Archive *zip.Reader       // the parts of a workbook, or NumPy's arrays
	Content *io.SectionReader // a Parquet file

	meter    *meter
	content  *bufio.Reader
	release  []func()
	measured bool // the file has been unpacked once already, to learn its size
}

// The kinds of content that are not text.
const (
	Workbook = "an Excel workbook"
	NumPy    = "a NumPy archive"
	Parquet  = "a Parquet file"
)

// NoSource returns the source of data that come from no file.
func NoSource() *Source { return &Source{meter: &meter{}} }

const feather = "in Feather (Arrow) format; convert it with pandas.read_feather(path).to_parquet(new_path)"

// Pickle describes a Python pickle, whose oldest protocol has no signature.
const Pickle = "a Python pickle, which can run code and is never opened; if you trust it, load it in Python, " +
	"and save it with networkx.write_graphml or DataFrame.to_parquet"

// foreign lists the signatures of binary files that people may try, with the way out.
var foreign = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password; save it as .xlsx or CSV"},
	{"7z\xbc\xaf", "a 7-Zip archive; unpack it first"},
	{"Rar!\x1a", "a RAR archive; unpack it first"},
	{"ARROW1\x00", feather},
	{"FEA1\x00", feather},
	{"\xff\xff\xff\xff", "an Arrow stream, as Feather has inside; convert it with pyarrow.ipc.open_stream(path).read_pandas().to_parquet(new_path)"},
	{"\x80\x02", Pickle},
	{"\x80\x03", Pickle},
	{"\x80\x04", Pickle},
	{"\x80\x05", Pickle},
	{"⛾ gt\x01", `in graph-tool's .gt format; convert it with graph_tool.load_graph(path).save("g.graphml")`},
	{"\x89HDF", "in HDF5 format; export the edges as Parquet or CSV"},
	{"MATLAB 5.0 MAT", "a MATLAB file; export it as Matrix Market or CSV"},
	{"MATLAB 7.3 MAT", "a MATLAB file; export it as Matrix Market or CSV"},
	{"\x93NUMPY", "a NumPy array; export it as CSV with numpy.savetxt"},
	{"SQLite format 3", "an SQLite database; export the table as CSV"},
	{"%PDF-", "a PDF document; export the data as CSV"},
	{"{\\rtf", "rich text (RTF); save it as plain text"},
	{"\x89PNG", "a PNG image, which holds no data to read"},
}

// Open recognises each layer of packing by its signature and takes it off. Close the result.
func Open(ctx context.Context, f File) (*Source, error) { return open(ctx, f, false) }

func open(ctx context.Context, f File, measured bool) (*Source, error) {
	s := &Source{measured: measured, Name: path.Base(strings.ReplaceAll(f.Name, `\`, "/")), meter: &meter{File: f, ctx: ctx}}
	s.content = bufio.NewReader(s.meter)
	for {
		more, err := s.peel()
		if err == nil && len(s.Packing) > MaxLayers {
			err = fmt.Errorf("the file is packed more than %d times over; unpack it first", MaxLayers)
		}
		if err != nil {
			s.Close()
			return nil, err
		}
		if !more {
			return s, nil
		}
	}
}

// Close frees the decompressors. It leaves the File's Reader open.
func (s *Source) Close() {
	for _, release := range s.release {
		release()
	}
}

// Fraction returns the share of the file that has been read, or 0 if its size is unknown.
func (s *Source) Fraction() float64 {
	if s.meter.Size == 0 {
		return 0
	}
	return float64(s.meter.done) / float64(s.meter.Size)
}

// Size returns the file's size, or else the bytes of it read so far.
func (s *Source) Size() int64 { return max(s.meter.Size, s.meter.done) }

// UnpackLimit returns the number of bytes that the file may stand for.
func (s *Source) UnpackLimit() int64 { return min(FreeUnpack+MaxRatio*s.Size(), MaxUnpacked) }

// peel takes off one layer and reports whether there may be another.
func (s *Source) peel() (bool, error) {
	peeked, err := s.content.Peek(512)
	if err != nil && err != io.EOF {
		return false, err
	}
	head := string(peeked)
	var inner io.Reader
	var kind string
	switch {
	case strings.HasPrefix(head, "\x1f\x8b"):
		kind = "gzip"
		inner, err = gzip.NewReader(bufio.NewReaderSize(s.content, 1<<16))
	case len(head) >= 10 && head[:3] == "BZh" && (head[4:10] == "1AY&SY" || head[4:6] == "\x17r"):
		kind, inner, err = "bzip2", bzip2.NewReader(s.content), nil
	case strings.HasPrefix(head, "\x28\xb5\x2f\xfd") || strings.HasPrefix(head, "\x50\x2a\x4d\x18"):
		var z *zstd.Decoder
		z, err = zstd.NewReader(s.content, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(FreeUnpack))
		if err == nil {
			s.release = append(s.release, z.Close)
		}
		kind, inner = "zstd", z
	case strings.HasPrefix(head, xzMagic):
		kind, inner, err = "xz", newXZReader(s.content), nil
	case strings.HasPrefix(head, "PAR1\x15"):
		s.Binary = Parquet
		s.Content, err = s.randomAccess("a Parquet file")
		return false, err
	case strings.HasPrefix(head, "PK\x03\x04") || strings.HasPrefix(head, "PK\x05\x06"):
		kind = "zip"
		inner, err = s.unzip()
		if s.Binary != "" || err != nil {
			return false, err
		}
	case len(head) == 512 && head[257:262] == "ustar" && strings.Contains(head[:257], "\x00"):
		kind = "tar"
		inner, err = s.untar()
		if err != nil {
			return false, err
		}
	default:
		for _, f := range foreign {
			if strings.HasPrefix(head, f.magic) {
				return false, errors.New("the file is " + f.advice)
			}
		}
		return false, nil
	}
	if err != nil {
		return false, damaged(kind, err)
	}
	if ext := path.Ext(s.Name); slices.Contains([]string{".gz", ".bz2", ".xz", ".zst", ".zstd"}, strings.ToLower(ext)) && kind != "zip" && kind != "tar" {
		s.Name = strings.TrimSuffix(s.Name, ext)
	}
	s.Packing = append(s.Packing, kind)
	s.content = bufio.NewReader(&unpacked{source: s, inner: inner, kind: kind})
	return true, nil
}

// A packError is a fault of the packing, already explained.
type packError struct{ error }

func (e packError) Unwrap() error { return e.error }

func damaged(kind string, err error) error {
	switch {
	case errors.As(err, new(packError)), errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF), err == io.EOF:
		return packError{fmt.Errorf("the %s data is cut off; copy or download the file again", kind)}
	}
	return packError{fmt.Errorf("the %s data is damaged or cut off (%w); copy or download the file again", kind, err)}
}

func tooLarge(size, packed int64) error {
	switch {
	case size < 0 || size > MaxUnpacked:
		return packError{fmt.Errorf("the file unpacks to more than the limit of %d GiB; unpack it first", MaxUnpacked>>30)}
	case size > FreeUnpack+MaxRatio*packed:
		return packError{fmt.Errorf("the file unpacks to more than the limit of %d MiB plus %d times its size; if you trust it, unpack it first", FreeUnpack>>20, MaxRatio)}
	}
	return nil
}

// unpacked holds a decompressor's output within the limits and explains its errors.
type unpacked struct {
	source *Source
	inner  io.Reader
	kind   string
	size   int64
}

func (u *unpacked) Read(p []byte) (int, error) {
	if err := u.source.meter.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := u.inner.Read(p)
	u.size += int64(n)
	if err != nil && err != io.EOF {
		return n, damaged(u.kind, err)
	}
	if limit := tooLarge(u.size, u.source.Size()); limit != nil {
		return 0, limit
	}
	if u.size > MaxRatio*u.source.meter.done && u.size > FreeUnpack/32 {
		if err := u.source.measure(); err != nil {
			return 0, err
		}
	}
	return n, err
}

// measure unpacks the file once more and keeps nothing, if it can be read again. It is for a file that swells
// fast enough to pass the limit, which is then refused before a parser has filled memory with its content.
func (s *Source) measure() error {
	at, ok := s.meter.Reader.(io.ReaderAt)
	if s.measured || !ok || s.meter.Size == 0 || s.Archive != nil { // a zip states its sizes
		return nil
	}
	s.measured = true
	again, err := open(s.meter.ctx, File{Reader: io.NewSectionReader(at, 0, s.meter.Size), Size: s.meter.Size}, true)
	if err != nil {
		return err
	}
	defer again.Close()
	_, err = io.Copy(io.Discard, again.content)
	return err
}

var (
	// sideFile matches what archives carry beside the data, KONECT's metadata included.
	sideFile = regexp.MustCompile(`(?i)(^|/)(__MACOSX/.*|\.[^/]*|thumbs\.db|(readme|licen[cs]e|citing|citation)[^/]*|(meta|ent|rel)\.[^/]*)$`)
	// graphFile matches names that only a graph has.
	graphFile = regexp.MustCompile(`(?i)\.(gml|graphml|gexf|mtx|net|paj|dot|gv|edges|edgelist|sif|dl|metis|npz)$`)
)

// randomAccess returns content that is read from its end. Unless it is a plain file, it must be held in memory.
func (s *Source) randomAccess(what string) (*io.SectionReader, error) {
	if _, ok := s.meter.Reader.(io.ReaderAt); ok && s.meter.Size > 0 && len(s.Packing) == 0 {
		return io.NewSectionReader(s.meter, 0, s.meter.Size), nil
	}
	data, err := io.ReadAll(io.LimitReader(s.content, maxZipped))
	if err == nil && int64(len(data)) == maxZipped {
		err = fmt.Errorf("%s read from a stream is limited to %d GiB; load it by its path", what, maxZipped>>30)
	}
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), err
}

func (s *Source) unzip() (io.Reader, error) {
	content, err := s.randomAccess("a zip")
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(content, content.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged("zip or xlsx", err)
	}
	var files, graphs []*zip.File
	var names []string
	for _, f := range archive.File {
		switch {
		case f.Name == "xl/workbook.xml":
			s.Binary, s.Archive = Workbook, archive
			return nil, nil
		case strings.HasSuffix(f.Name, ".npy") && !strings.Contains(f.Name, "/"):
			s.Binary, s.Archive = NumPy, archive
			return nil, nil
		case path.Base(f.Name) == "data.pkl":
			return nil, errors.New("the file is PyTorch's, and holds " + Pickle)
		case f.Name == "xl/workbook.bin", f.Name == "META-INF/manifest.xml":
			return nil, errors.New("the file is an .xlsb or OpenDocument workbook; save it as .xlsx or CSV")
		case f.FileInfo().IsDir() || sideFile.MatchString(f.Name):
			continue
		case graphFile.MatchString(f.Name):
			graphs = append(graphs, f)
		}
		files, names = append(files, f), append(names, f.Name)
	}
	if len(files) == 0 && len(archive.File) == 1 {
		files = archive.File
	}
	if len(files) > 1 && len(graphs) == 1 {
		files = graphs
	}
	if len(files) != 1 {
		return nil, fmt.Errorf("the zip holds %d data files %q; unpack it and load the one you want", len(files), names[:min(len(names), 5)])
	}
	s.Name = path.Base(files[0].Name)
	return s.Member(files[0])
}

// Member opens a file of a zip, within the limits on unpacked size.
func (s *Source) Member(f *zip.File) (io.Reader, error) {
	if f.Flags&1 != 0 {
		return nil, errors.New("the zip has a password; unpack it first")
	}
	if err := tooLarge(int64(f.UncompressedSize64), s.Size()); err != nil {
		return nil, err
	}
	r, err := f.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, errors.New("the zip uses a compression other than deflate; unpack it first")
	} else if err != nil {
		return nil, damaged("zip", err)
	}
	return &unpacked{source: s, inner: r, kind: "zip"}, nil
}

// tarFile reads the one data file of a tar, and fails at its end if there is another.
type tarFile struct {
	*tar.Reader
	name string
	rest io.Reader
}

func (s *Source) untar() (io.Reader, error) {
	t := &tarFile{Reader: tar.NewReader(s.content), rest: s.content}
	var err error
	t.name, err = t.next()
	if err == io.EOF {
		return nil, errors.New("the tar archive holds no data file")
	} else if err != nil {
		return nil, damaged("tar", err)
	}
	s.Name = path.Base(t.name)
	return t, nil
}

func (t *tarFile) next() (string, error) {
	for {
		h, err := t.Next()
		if err != nil {
			return "", err
		}
		if h.Typeflag == tar.TypeReg && !sideFile.MatchString(h.Name) {
			return h.Name, nil
		}
	}
}

func (t *tarFile) Read(p []byte) (int, error) {
	n, err := t.Reader.Read(p)
	if err != io.EOF {
		return n, err
	}
	other, err := t.next()
	if err == nil {
		return n, packError{fmt.Errorf("the tar archive holds both %q and %q; unpack it and load the one you want", t.name, other)}
	}
	if err == io.EOF { // read on, so that the compression around the archive checks its sum
		if _, err := io.Copy(io.Discard, t.rest); err != nil {
			return n, err
		}
	}
	return n, err
}
