package api

import (
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"strings"

	"github.com/satchel/satchel/internal/bytesize"
)

// Form streams a multipart body that has one file, in the part "file", and short fields on either side of it.
type Form struct {
	// Name is the file's name. MediaType is empty unless its sender knew one.
	Name, MediaType string
	// Fields has those that came before the file and, once that has been read, the rest.
	Fields map[string]string

	parts *multipart.Reader
	file  *multipart.Part
	limit int64
}

const maxFields, maxFieldSize = 100, 8 << 10

// Form reads a multipart body up to the first byte of its file. Reading the form then reads the file.
func (c *Call) Form() (*Form, error) {
	request, f := c.Request(), &Form{Fields: map[string]string{}, limit: c.Store.Limits().FileSize}
	whole := f.limit + maxFields*maxFieldSize
	if request.ContentLength > whole {
		return nil, f.tooLarge()
	}
	request.Body = http.MaxBytesReader(c.Response(), request.Body, whole)
	var err error
	if f.parts, err = request.MultipartReader(); err != nil {
		return nil, Invalid("body", "it must be multipart/form-data, with the file in the part named file")
	}
	if f.file, err = f.nextFile(); err != nil {
		return nil, err
	} else if f.file == nil {
		return nil, Missing("file")
	}
	f.Name = f.file.FileName()
	if mediaType, _, _ := mime.ParseMediaType(f.file.Header.Get("Content-Type")); strings.Contains(mediaType, "/") && mediaType != "application/octet-stream" {
		f.MediaType = mediaType
	}
	return f, nil
}

// Read reads the file. It reports the end only once the rest of the form has arrived whole.
func (f *Form) Read(p []byte) (int, error) {
	n, err := f.file.Read(p)
	switch {
	case err == nil:
		return n, nil
	case !errors.Is(err, io.EOF):
		return n, f.explain(err)
	}
	if second, err := f.nextFile(); err != nil {
		return n, err
	} else if second != nil {
		return n, Invalid("file", "the form has more than one: send one a request")
	}
	return n, io.EOF
}

// nextFile collects fields up to a file, or to the end, where it returns nil.
func (f *Form) nextFile() (*multipart.Part, error) {
	for range maxFields {
		part, err := f.parts.NextPart()
		if err == io.EOF { //nolint:errorlint // A wrapped EOF means that the body was cut.
			return nil, nil
		} else if err != nil {
			return nil, f.explain(err)
		}
		if strings.EqualFold(part.FormName(), "file") {
			return part, nil
		}
		value, err := io.ReadAll(io.LimitReader(part, maxFieldSize+1))
		if err != nil {
			return nil, f.explain(err)
		}
		if len(value) > maxFieldSize {
			return nil, Invalid(part.FormName(), "a field can take %s: put the file in the part named file", bytesize.Format(maxFieldSize))
		}
		f.Fields[part.FormName()] = string(value)
	}
	return nil, Invalid("body", "the form has %d fields or more: leave some out", maxFields)
}

func (f *Form) explain(err error) error {
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return f.tooLarge()
	}
	return Invalid("file", "the form was cut or is malformed: send it again")
}

func (f *Form) tooLarge() error {
	return Refuse(http.StatusRequestEntityTooLarge, "file: the limit is %s, so split or compress it", bytesize.Format(f.limit))
}
