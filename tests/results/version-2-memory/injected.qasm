OPENQASM 2.0;
include "qelib1.inc";
// qcompile kind: "memory"
// qcompile device: "line:5"
// qcompile code: ""
// qcompile stabilizers: ["ZZI", "-IZZ"]
// qcompile logical_x: ["XXX"]
// qcompile logical_z: ["ZII"]
// qcompile outputs: ["q[1]", "q[2]", "q[4]"]
// qcompile spares: ["q[3]"]
// qcompile borrowed: ["q[3]"]
qreg q[5];
creg c[9];
h q[3];
rz(pi/4) q[3];
cx q[3], q[4];
barrier q[1], q[2], q[3], q[4];
x q[2];
cx q[3], q[2];
barrier q[1], q[2], q[3], q[4];
x q[2];
x q[4];
x q[3];
cx q[2], q[1];
cx q[4], q[3];
barrier q[1], q[2], q[3], q[4];
cx q[2], q[3];
barrier q[1], q[2], q[3], q[4];
cx q[2], q[1];
cx q[4], q[3];
barrier q[1], q[2], q[3], q[4];
measure q[1] -> c[0];
measure q[3] -> c[1];
barrier q[1], q[2], q[3], q[4];
cx q[2], q[1];
cx q[4], q[3];
barrier q[1], q[2], q[3], q[4];
cx q[2], q[3];
barrier q[1], q[2], q[3], q[4];
measure q[3] -> c[2];
barrier q[1], q[2], q[3], q[4];
cx q[2], q[3];
barrier q[1], q[2], q[3], q[4];
cx q[2], q[1];
cx q[4], q[3];
barrier q[1], q[2], q[3], q[4];
measure q[1] -> c[3];
measure q[3] -> c[4];
barrier q[1], q[2], q[3], q[4];
cx q[2], q[1];
cx q[4], q[3];
barrier q[1], q[2], q[3], q[4];
cx q[2], q[3];
barrier q[1], q[2], q[3], q[4];
h q[1];
h q[2];
h q[4];
s q[1];
s q[2];
s q[4];
h q[1];
h q[2];
h q[4];
measure q[1] -> c[5];
measure q[2] -> c[6];
measure q[4] -> c[7];
measure q[3] -> c[8];
