// Package kore serves the attachment routes of the Kore.ai Agent Platform from a Satchel store.
//
// Attachments are kept apart for each bot ID and user reference. POST /v1/ask answers from them.
package kore

import (
	"cmp"
	"net/http"
	"path"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/satchel/satchel/adapters/internal/api"
	"github.com/satchel/satchel/filestore"
)

// Config is the same for all of Satchel's APIs. It needs a Store and an Engine; docs/apis.md lists the rest.
type Config = api.Config

// Mount adds the routes below /api/v2/apps to a server. The key decides whose files they reach, whatever app the path names.
func Mount(e *echo.Echo, config Config) {
	const attachments = "/api/v2/apps/:appId/environments/:envName/attachments"
	r := api.NewRouter(e, config, writeError, "/api/v2/apps")
	r.Write("POST "+attachments+"/upload", uploadAttachment)
	r.Write("DELETE "+attachments+"/:fileId", deleteAttachment)
}

func writeError(c *api.Call, refusal *api.Error) error {
	return c.Reply(refusal.Status, struct {
		Code    int    `json:"code"`
		Message string `json:"message"`
	}{refusal.Status, refusal.Message})
}

var extensions = strings.Fields("pdf doc docx ppt pptx xls xlsx txt md rtf csv json htm html eml gif png jpg jpeg bmp")

type attachment struct {
	FileID     string `json:"fileId"`
	FileName   string `json:"fileName"`
	FilePath   string `json:"filePath"`
	FileSize   int64  `json:"fileSize"`
	MimeType   string `json:"mimeType"`
	Extension  string `json:"extension"`
	UploadedAt string `json:"uploadedAt"`
}

func uploadAttachment(c *api.Call) error {
	form, err := c.Form()
	if err != nil {
		return err
	}
	if err := api.CheckName("file name", form.Name); err != nil {
		return err
	}
	extension := strings.ToLower(strings.TrimPrefix(path.Ext(form.Name), "."))
	if !slices.Contains(extensions, extension) {
		return api.Refuse(http.StatusUnsupportedMediaType, "file: the type %q is not taken: send one of %s", extension, strings.Join(extensions, ", "))
	}
	// The fields that say where the file belongs usually follow it.
	result, err := c.Store.PutThen(c.Ctx, form, func() (filestore.Scope, filestore.Upload, error) {
		scope, err := c.User(form.Fields["userReference"])
		if form.Fields["uploadType"] != "runtime" {
			err = cmp.Or(err, api.Invalid("uploadType", "it must be runtime"))
		}
		return scope, filestore.Upload{
			Name: form.Name, Duplicate: filestore.KeepBoth, Attributes: filestore.Attributes{MediaType: form.MediaType, Index: true},
		}, err
	})
	if err != nil {
		return api.Blame("file", err, filestore.ErrTooLarge, filestore.ErrQuota)
	}
	f, id := result.File, api.KoreFile+result.File.ID
	return c.OK(attachment{id, f.OriginalName, "AppFileSystem/" + id + "." + extension, f.Size, f.MediaType, extension, api.Time(f.CreatedAt)})
}

// deleteAttachment ignores the body, which names a session in either of two encodings: a file here belongs to none.
func deleteAttachment(c *api.Call) error {
	scope, f, err := c.Find(c.Param("fileId"))
	if err == nil {
		err = c.Store.Delete(c.Ctx, scope, f.ID)
	}
	if err != nil {
		return api.Blame("fileId", err, filestore.ErrNotFound)
	}
	return c.OK(struct {
		Message string `json:"message"`
		Success bool   `json:"success,string"`
		FileID  string `json:"fileId"`
	}{"file deleted successfully", true, api.KoreFile + f.ID})
}
