// Package source gives the parsers the bytes of a file or a stream. It reads
// only the head at first, so that a file past the limits can be refused without
// being held in memory.
package source

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"example.org/sacert/internal/formats/workspace"
)

// HeadSize holds dozens of rows of the largest matrix within the limits.
const HeadSize = 4 << 20

// A File is an input, unpacked if it was gzipped.
type File struct {
	data []byte    // what has been read so far
	rest io.Reader // nil once that is everything
	size int64     // 0 if it is not known
	disk *io.SectionReader
	err  error // of reading, which a second try must not pass over
	next int   // of data, for Read
}

// New reads the head of r. A [File] is returned as it is, and a regular file
// must stay open for as long as the result is in use.
func New(r io.Reader) (*File, error) {
	f := &File{rest: r}
	switch r := r.(type) {
	case nil:
		return nil, errors.New("there is nothing to read from")
	case *File:
		return r, nil
	case *os.File:
		info, err := r.Stat()
		if at, failed := r.Seek(0, io.SeekCurrent); err == nil && failed == nil && info.Mode().IsRegular() {
			f.size = max(0, info.Size()-at)
			f.disk = io.NewSectionReader(r, at, f.size)
		}
	case interface{ Len() int }:
		f.size = int64(r.Len())
	}
	if err := f.readTo(HeadSize); err != nil {
		return nil, err
	}
	if bytes.HasPrefix(f.data, []byte("\x1f\x8b")) {
		return f.gunzip()
	}
	return f, nil
}

// readTo reads until it has more than count bytes, or the input ends.
func (f *File) readTo(count int64) error {
	if f.size > workspace.MaxBytes {
		return workspace.ErrTooLarge
	}
	if f.rest == nil || f.err != nil {
		return f.err
	}
	buffer := bytes.NewBuffer(f.data)
	buffer.Grow(max(0, int(min(f.size, count))-len(f.data)) + bytes.MinRead)
	_, err := buffer.ReadFrom(io.LimitReader(f.rest, count+1-int64(len(f.data))))
	if f.data = buffer.Bytes(); err == nil && int64(len(f.data)) <= count {
		f.rest = nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("cannot read it: %w; check the path", pathError.Err)
	}
	f.err = err
	return err
}

// Head returns up to HeadSize bytes, and whether more follow.
func (f *File) Head() (head []byte, cut bool) {
	return f.data[:min(len(f.data), HeadSize)], len(f.data) > HeadSize
}

// Bytes returns everything. The caller must not change it.
func (f *File) Bytes() ([]byte, error) {
	if err := f.readTo(workspace.MaxBytes); err != nil {
		return nil, err
	}
	if f.rest != nil {
		return nil, workspace.ErrTooLarge
	}
	return f.data, nil
}

// Section returns everything for reading in any order. A large regular file stays on disk.
func (f *File) Section() (*io.SectionReader, error) {
	if f.rest != nil && f.disk != nil {
		return f.disk, nil
	}
	data, err := f.Bytes()
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), err
}

// Read lets a File that has been looked at be handed on as an [io.Reader].
func (f *File) Read(p []byte) (int, error) {
	data, err := f.Bytes()
	if err != nil {
		return 0, err
	}
	if f.next == len(data) {
		return 0, io.EOF
	}
	count := copy(p, data[f.next:])
	f.next += count
	return count, nil
}

var errGzip = errors.New("the gzip data are truncated, damaged, or past the limit of 2 GiB; unpack the file with gunzip to see which")

func (f *File) gunzip() (*File, error) {
	packed, err := f.Section()
	if err != nil {
		return nil, err
	}
	var trailer [4]byte
	if _, err := packed.ReadAt(trailer[:], packed.Size()-4); err != nil {
		return nil, errGzip
	}
	size := int64(binary.LittleEndian.Uint32(trailer[:]))
	z, err := gzip.NewReader(packed)
	if err != nil || size > workspace.MaxBytes || size > packed.Size()*workspace.MaxDeflateRatio {
		return nil, errGzip
	}
	unpacked := &File{rest: &unpacker{z, size}, size: size}
	if err := unpacked.readTo(HeadSize); err != nil {
		return nil, err
	}
	return unpacked, nil
}

// An unpacker fails as soon as it passes the size that the trailer states.
type unpacker struct {
	z    io.Reader
	left int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	count, err := u.z.Read(p)
	if u.left -= int64(count); u.left < 0 || err != nil && err != io.EOF {
		return 0, errGzip
	}
	return count, err
}

// ReadText returns all of r, as [DecodeText] gives it.
func ReadText(r io.Reader) ([]byte, error) {
	f, err := New(r)
	if err != nil {
		return nil, err
	}
	data, err := f.Bytes()
	if err != nil {
		return nil, err
	}
	return DecodeText(data)
}
