//! Scans that cannot be read as they stand.

use super::Bench;

const HEADER: &str = "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 2 2 2\nspacings: 1 1 1\nencoding: raw\n\n";

#[test]
fn faults_in_a_file() {
    let bench = Bench::new("box([0, 0, 0], [2, 2, 2])", 0.1);
    let changed = |from: &str, to: &str| HEADER.replace(from, to) + "aaaazzzz";
    let meta = |line: &str| {
        format!("NDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\n{line}\nElementDataFile = LOCAL\naaaazzzz")
    };
    for (file, cause) in [
        (changed("2 2 2", "2 2 3"), "cut short"),
        (changed("2 2 2", "2 2 1"), "more data than its header states"),
        (changed("2 2 2", "2 2"), "`sizes` must be 3 numbers"),
        (changed("2 2 2", "2 0 2"), "no voxels"),
        (changed("uint8", "uint16"), "no `endian`"),
        (changed("uint8", "block"), "`block` are not read"),
        (changed("raw", "bzip2"), "save it as raw or gzip"),
        (changed("raw", "gzip"), "damaged"),
        (changed("raw", "ascii"), "is not a number"),
        (changed("dimension: 3", "dimension: 4"), "4 dimensions"),
        (changed("raw\n", "raw\nkinds: RGB-color domain domain\n"), "one grey level"),
        (changed("raw\n", "raw\nsizes: 4 2 1\n"), "two values for `sizes`"),
        (changed("raw\n", "raw\ndata file: gone.raw\n"), "gone.raw, which did not come with it"),
        (changed("1 1 1", "1 0 1"), "not a positive number"),
        (changed("1 1 1", "1 1 nan"), "how far apart its slices are"),
        (changed("spacings: 1 1 1", "space directions: (1,0,0) (1,1,0) (0,0,1)"), "not at right angles"),
        (changed("spacings: 1 1 1\n", ""), "does not say how large its voxels are (--pixel D)"),
        (meta("ElementNumberOfChannels = 3"), "several channels"),
        (meta("CompressedData = perhaps"), "True or False"),
        ("x,y,z,void\n1,1,1,0".to_owned(), "none of them"),
        (String::new(), "none of them"),
    ] {
        bench.write("scan", &file);
        bench.run("inspect part.toml --porosity scan --threshold 100 --cell 1").assert_refused(cause);
    }
}

#[test]
fn settings_that_are_missing_or_wrong() {
    let bench = Bench::new("box([0, 0, 0], [2, 2, 2])", 0.1);
    bench.write("grey.nrrd", format!("{HEADER}aaamzzzz"));
    bench.write("even.nrrd", format!("{HEADER}zzzzzzzz"));
    bench.write_png("image.png", [4, 4], |column, _| column > 0);
    bench.write(
        "weight.toml",
        std::fs::read_to_string(bench.path().join("part.toml"))
            .unwrap()
            .replace("max_void = 0.1", "")
            .replace("format = 1", "format = 1\nbasis = 'weight'"),
    );
    for (arguments, cause) in [
        (
            "part.toml --porosity grey.nrrd --cell 1",
            "values from 97 to 122: give the threshold below which a value is void (--threshold T)",
        ),
        ("part.toml --porosity even.nrrd --cell 1", "every value is 122"),
        ("part.toml --porosity grey.nrrd --threshold nan --cell 1", "must be a number"),
        ("part.toml --porosity grey.nrrd --threshold 100", "--cell"),
        ("part.toml --porosity grey.nrrd --threshold 100 --cell 0.5", "smaller than a voxel"),
        ("part.toml --porosity grey.nrrd --threshold 100 --cell 1 --pixel -1", "positive"),
        ("part.toml --porosity image.png --cell 1 --pixel 0.5", "--section"),
        ("part.toml --porosity grey.nrrd even.nrrd", "two scans"),
        ("part.toml --porosity grey.nrrd --list grey.nrrd", "would overwrite"),
        ("part.toml grey.nrrd", "--porosity FILE"),
        ("weight.toml --porosity grey.nrrd --threshold 100 --cell 1", "a model by volume"),
    ] {
        bench.run(&format!("inspect {arguments}")).assert_refused(cause);
    }
}
