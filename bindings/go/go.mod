module example.com/wcl

go 1.22
