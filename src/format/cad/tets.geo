// Fills the volumes that the lines before this script define with tets, and leaves their surfaces as they are.
Mesh.MeshSizeMax = size;
Mesh.Renumber = 0;
Mesh 3;

Mesh.MshFileVersion = 4.1;
Mesh.Binary = 1;
Mesh.SaveAll = 1;
Save "saved.msh";
