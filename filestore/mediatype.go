package filestore

import (
	"cmp"
	"mime"
)

// officeTypes are those that Go's table lacks or that differ between systems.
var officeTypes = map[string]string{
	".csv":  "text/csv",
	".doc":  "application/msword",
	".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
	".eml":  "message/rfc822",
	".md":   "text/markdown",
	".msg":  "application/vnd.ms-outlook",
	".odt":  "application/vnd.oasis.opendocument.text",
	".pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
	".rtf":  "application/rtf",
	".tsv":  "text/tab-separated-values",
	".txt":  "text/plain",
	".xls":  "application/vnd.ms-excel",
	".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
	".zip":  "application/zip",
}

func mediaTypeOf(name string) string {
	if known, ok := officeTypes[extension(name)]; ok {
		return known
	}
	return cmp.Or(mime.TypeByExtension(extension(name)), "application/octet-stream")
}
