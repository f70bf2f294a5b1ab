module github.com/upset/upset

go 1.26
