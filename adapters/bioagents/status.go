package bioagents

import (
	"cmp"
	"fmt"

	"github.com/satchel/satchel/adapters/internal/api"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag/extract"
)

type status struct {
	FileID      string   `json:"fileId"`
	Status      string   `json:"status"`
	Filename    string   `json:"filename"`
	Size        int64    `json:"size"`
	Description string   `json:"description,omitempty"`
	Preview     *preview `json:"preview,omitempty"`
	Error       string   `json:"error,omitempty"`
	Message     string   `json:"message,omitempty"`
	CreatedAt   string   `json:"createdAt"`
	UpdatedAt   string   `json:"updatedAt"`
}

type preview struct {
	Columns []string            `json:"columns"`
	Rows    int64               `json:"rows"`
	Sample  []map[string]string `json:"sample"`
}

var statuses = map[filestore.Status]string{
	filestore.Uploading:    "pending",
	filestore.UploadFailed: "pending", // Its URL can be used again.
	filestore.Stored:       "uploaded",
	filestore.Indexing:     "processing",
	filestore.Ready:        "ready",
	filestore.Failed:       "error",
}

func getStatus(c *api.Call) error {
	scope, f, err := c.Find(c.Param("id"))
	if err != nil {
		return err
	}
	s := status{
		FileID: f.ID, Status: statuses[f.Status], Filename: f.OriginalName, Size: cmp.Or(f.Size, f.Awaited.Size), Message: f.Failure,
		CreatedAt: api.Time(f.CreatedAt), UpdatedAt: api.Time(f.UpdatedAt),
	}
	switch {
	case hasLapsed(f):
		s.Status, s.Error = "error", uploadExpired
	case f.Status == filestore.Failed:
		s.Error = "processing_failed"
	case f.Status == filestore.Ready:
		if err := s.describe(c, scope, f); err != nil {
			return err
		}
	}
	// The guide's clients read the envelope, and the code's read the fields beside it.
	return c.OK(struct {
		envelope[status]
		status
	}{wrap(s), s})
}

func (s *status) describe(c *api.Call, scope filestore.Scope, f filestore.File) error {
	details, err := c.Engine.Details(c.Ctx, scope, f.ID)
	if err != nil {
		return err
	}
	if details.Describing {
		s.Status = "processing" // A client stops asking at ready, and would miss the model's description.
		return nil
	}
	s.Description = cmp.Or(details.Description, fmt.Sprintf("%s (%s)", f.OriginalName, f.MediaType))
	if tables := details.Summary.Tables; len(tables) > 0 {
		s.Preview = previewOf(tables[0])
	}
	return nil
}

func previewOf(table extract.Table) *preview {
	p := &preview{Rows: table.Rows, Sample: make([]map[string]string, len(table.Sample))}
	for _, column := range table.Columns {
		p.Columns = append(p.Columns, column.Name)
	}
	for i, cells := range table.Sample {
		p.Sample[i] = map[string]string{}
		for j := range min(len(cells), len(p.Columns)) {
			p.Sample[i][p.Columns[j]] = cells[j]
		}
	}
	return p
}
