package modelfile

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

// ReadAll reads up to the limit of 2 GiB. It refuses a larger regular file
// before reading any of it, and takes the bytes of a [bytes.Buffer] without copying them.
func ReadAll(r io.Reader, name string) ([]byte, error) {
	var size int64
	switch r := r.(type) {
	case nil:
		return nil, fmt.Errorf("%s: there is nothing to read from", name)
	case *bytes.Buffer:
		if size = int64(r.Len()); size <= workspace.MaxBytes {
			return r.Next(r.Len()), nil
		}
	case interface{ Len() int }:
		size = int64(r.Len())
	case interface{ Stat() (fs.FileInfo, error) }:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			size = info.Size()
		}
	}
	if size > workspace.MaxBytes {
		return nil, fmt.Errorf("%s: %w", name, workspace.ErrTooLarge)
	}
	buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	count, err := buffer.ReadFrom(io.LimitReader(r, workspace.MaxBytes+1))
	if err != nil {
		return nil, fileError(name, err)
	}
	if count > workspace.MaxBytes {
		return nil, fmt.Errorf("%s: %w", name, workspace.ErrTooLarge)
	}
	return buffer.Bytes(), nil
}

// fileError words a failure of the operating system, keeping it for errors.Is.
func fileError(path string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("cannot read %s: %w; check the path", path, err)
}

func loadDocument(path string) (*document, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fileError(path, err)
	}
	defer f.Close()
	return readDocument(f, path)
}

// gunzip unpacks no more than the size that the trailer states.
func gunzip(data []byte) ([]byte, error) {
	broken := errors.New("the gzip data are truncated, damaged, or past the limit of 2 GiB; unpack the file with gunzip to see which")
	z, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, broken
	}
	size := int64(binary.LittleEndian.Uint32(data[len(data)-4:]))
	if size > workspace.MaxBytes || size > int64(len(data))*workspace.MaxDeflateRatio {
		return nil, broken
	}
	out := make([]byte, size)
	if _, err := io.ReadFull(z, out); err != nil {
		return nil, broken
	}
	if extra, err := io.CopyN(io.Discard, z, 1); extra > 0 || err != io.EOF {
		return nil, broken
	}
	return out, nil
}
