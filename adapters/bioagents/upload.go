package bioagents

import (
	"cmp"
	"fmt"
	"net/http"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/satchel/satchel/adapters/internal/api"
	"github.com/satchel/satchel/filestore"
)

// unconfirmedFor is how long a file outlasts its upload URL unless it is confirmed.
const unconfirmedFor = 24 * time.Hour

// guideExtensions bind the guide's route alone: the code takes any type.
var guideExtensions = []string{".csv", ".tsv", ".txt", ".md", ".xlsx", ".xls", ".pdf"}

type announcement struct {
	Filename       string `json:"filename"`
	ContentType    string `json:"contentType"`
	Size           int64  `json:"size"`
	ConversationID string `json:"conversationId"`
}

type ticket struct {
	FileID              string `json:"fileId"`
	UploadURL           string `json:"uploadUrl"`
	S3Key               string `json:"s3Key"` // only a label: no bucket has it
	ExpiresAt           string `json:"expiresAt"`
	ConversationID      string `json:"conversationId"`
	ConversationStateID string `json:"conversationStateId"`
}

func requestUpload(c *api.Call) error {
	in, err := api.Decode[announcement](c)
	if err != nil {
		return err
	}
	if extension := strings.ToLower(path.Ext(in.Filename)); in.Filename != "" && !slices.Contains(guideExtensions, extension) {
		return api.Refuse(http.StatusUnsupportedMediaType, "filename: the type %q is not taken: send one of %s", extension, strings.Join(guideExtensions, " "))
	}
	t, err := announce(c, in)
	if err != nil {
		return err
	}
	t.S3Key = fmt.Sprintf("uploads/%s/%s/%s/%s", c.Key.BotID, t.ConversationID, t.FileID, in.Filename)
	return c.OK(wrap(t))
}

func requestUploadFlat(c *api.Call) error {
	in, err := api.Decode[announcement](c)
	if err != nil {
		return err
	}
	in.ConversationID = cmp.Or(in.ConversationID, uuid.NewString())
	t, err := announce(c, in)
	if err != nil {
		return err
	}
	t.S3Key = fmt.Sprintf("user/%s/conversation/%s/uploads/%s", c.Key.BotID, t.ConversationStateID, in.Filename)
	return c.OK(t)
}

func announce(c *api.Call, in announcement) (ticket, error) {
	scope, err := c.Conversation(in.ConversationID)
	if err := cmp.Or(api.CheckName("filename", in.Filename), err); err != nil {
		return ticket{}, err
	}
	if in.Size < 1 {
		return ticket{}, api.Invalid("size", "it must be the file's number of bytes, at least 1")
	}
	until := c.URLExpiry()
	f, signature, err := c.Store.Expect(c.Ctx, scope, filestore.Upload{
		Name: in.Filename, Size: in.Size, Duplicate: filestore.KeepBoth, MaxSize: c.MaxDatasetSize, MaxFiles: c.MaxDatasets,
		Attributes: filestore.Attributes{MediaType: in.ContentType, ExpiresAt: until.Add(unconfirmedFor)},
	}, until)
	if err != nil {
		return ticket{}, api.Blame("conversationId", api.Blame("size", err, filestore.ErrTooLarge, filestore.ErrQuota), filestore.ErrTooMany)
	}
	return ticket{
		FileID: f.ID, UploadURL: c.URL("/api/files/"+f.ID+"/content", signature), ExpiresAt: api.Time(until),
		ConversationID: in.ConversationID, ConversationStateID: in.ConversationID,
	}, nil
}

type confirmation struct {
	FileID   string `json:"fileId"`
	Status   string `json:"status"`
	JobID    string `json:"jobId"` // the file's ID, as its status is the job's
	Filename string `json:"filename"`
	Size     int64  `json:"size"`
}

func confirmUpload(c *api.Call) error {
	confirmed, err := confirm(c)
	if err != nil {
		return err
	}
	return c.OK(wrap(confirmed))
}

func confirmUploadFlat(c *api.Call) error {
	confirmed, err := confirm(c)
	if err != nil {
		return err
	}
	return c.OK(confirmed)
}

// confirm starts the indexing of an uploaded file, and keeps the file for good.
func confirm(c *api.Call) (confirmation, error) {
	in, err := api.Decode[struct {
		FileID string `json:"fileId"`
	}](c)
	if err != nil {
		return confirmation{}, err
	}
	if in.FileID == "" {
		return confirmation{}, api.Missing("fileId")
	}
	scope, f, err := c.Find(in.FileID)
	switch {
	case err != nil:
		return confirmation{}, api.Blame("fileId", err, filestore.ErrNotFound)
	case f.Index || scope == c.Library:
		return confirmation{}, api.Refuse(http.StatusConflict, "fileId: the file needs no more confirming: ask for its status")
	case hasLapsed(f):
		return confirmation{}, api.Refuse(http.StatusGone, "fileId: the upload URL expired before the bytes arrived: ask for a new one")
	case f.Content == 0:
		return confirmation{}, api.Refuse(http.StatusConflict, "fileId: the bytes have not arrived: PUT them to the upload URL first")
	}
	f, err = c.Store.Update(c.Ctx, scope, f.ID, func(a *filestore.Attributes) { a.Index, a.ExpiresAt = true, time.Time{} })
	return confirmation{f.ID, "processing", f.ID, f.OriginalName, f.Size}, err
}

func hasLapsed(f filestore.File) bool { return f.Content == 0 && time.Now().After(f.Awaited.Until) }

func deleteFile(c *api.Call) error {
	scope, f, err := c.Find(c.Param("id"))
	if err != nil {
		return err
	}
	if err := c.Store.Delete(c.Ctx, scope, f.ID); err != nil {
		return err
	}
	return c.OK(struct {
		Success bool `json:"success"`
	}{true})
}
