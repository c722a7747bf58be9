package filestore

import (
	"archive/zip"
	"context"
	"encoding/json"
	"io"
	"strings"
	"time"

	"gocloud.dev/gcerrors"

	"github.com/satchel/satchel/internal/database"
)

// exportedFile is a line of files.json.
type exportedFile struct {
	Path    string    `json:"path,omitempty"`
	Name    string    `json:"name"`
	SentTo  SpaceKind `json:"sent_to"`
	SentAt  time.Time `json:"sent_at"`
	Size    int64     `json:"size"`
	SHA256  string    `json:"sha256"`
	Failure string    `json:"failure,omitempty"`
}

// safeName keeps a name from leading out of its folder when the zip is unpacked, on any system.
var safeName = strings.NewReplacer("/", "_", `\`, "_", ":", "_", "..", "_")

// ExportPerson writes a zip of the files that a person sent to any chat, with a
// JSON file for each sort of record: questions and answers, feedback, their lines of the audit log.
func (s *Store) ExportPerson(ctx context.Context, actor, id string, w io.Writer) error {
	p, err := s.person(ctx, id)
	if err != nil {
		return err
	}
	if err := audit(ctx, s.db, actor, "export", File{ID: p.id}); err != nil {
		return err
	}
	archive := zip.NewWriter(w)
	if err := p.exportFiles(ctx, archive); err != nil {
		return err
	}
	for _, table := range p.tables {
		if err := p.exportRows(ctx, archive, table, personColumn); err != nil {
			return err
		}
	}
	if err := p.exportRows(ctx, archive, database.Table{Name: "audit", Columns: []string{"at", "action", "space", "subject"}}, "actor"); err != nil {
		return err
	}
	return archive.Close()
}

func (p person) exportFiles(ctx context.Context, archive *zip.Writer) error {
	files, err := p.files(ctx)
	if err != nil {
		return err
	}
	list := []exportedFile{}
	for _, file := range files {
		line := exportedFile{Name: file.Name, SentTo: file.Space.Kind(), SentAt: file.UpdatedAt, Size: file.Size, SHA256: file.SHA256, Failure: file.Failure}
		if file.blob != "" {
			line.Path = "files/" + file.ID + "/" + safeName.Replace(file.Name)
			if err := p.exportBytes(ctx, archive, line.Path, file); gcerrors.Code(err) == gcerrors.NotFound {
				line.Path, line.Failure = "", "Its bytes are no longer stored."
			} else if err != nil {
				return err
			}
		}
		list = append(list, line)
	}
	return addJSON(archive, "files.json", list)
}

func (p person) exportBytes(ctx context.Context, archive *zip.Writer, path string, file File) error {
	bytes, err := p.blobs.open(ctx, file.blob)
	if err != nil {
		return err
	}
	defer bytes.Close()
	entry, err := archive.CreateHeader(&zip.FileHeader{Name: path, Method: zip.Deflate, Modified: file.UpdatedAt})
	if err != nil {
		return err
	}
	_, err = io.Copy(entry, bytes)
	return err
}

func (p person) exportRows(ctx context.Context, archive *zip.Writer, table database.Table, owner string) error {
	var records []map[string]any
	err := database.EachRow(ctx, p.db, func(values []any) error {
		record := map[string]any{}
		for i, column := range table.Columns {
			record[column] = values[i]
			if micros, ok := values[i].(int64); ok && strings.HasSuffix("_"+column, "_at") {
				record[column] = time.UnixMicro(micros).UTC()
			}
		}
		records = append(records, record)
		return nil
	}, `SELECT "`+strings.Join(table.Columns, `", "`)+`" FROM `+table.Name+` WHERE `+owner+` = ? ORDER BY 1`, p.id)
	if err != nil || len(records) == 0 {
		return err
	}
	return addJSON(archive, table.Name+".json", records)
}

func addJSON[T any](archive *zip.Writer, name string, list []T) error {
	entry, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()})
	if err != nil {
		return err
	}
	encoder := json.NewEncoder(entry)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(list)
}
