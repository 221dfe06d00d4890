package container

// KeySize is the length of an app's Header.Key.
const KeySize = 32

// AppFolder stands for the folder of an app's files, in the arguments that follow the program in Header.App.
const AppFolder = "{app}"
