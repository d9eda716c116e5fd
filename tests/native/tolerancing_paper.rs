//! Ameta and Witherell (2019). Values of the equations were worked out in Python.

use crate::support::{assert_near, assert_range, example};

/// The table is upside down against the paper's equations, so its row for z is the model at 35 − z.
#[test]
fn table_2() {
    let rows = [
        (10.0, [0.0, 0.0, 0.25], [1.0, -0.125, 0.0]),
        (15.0, [1.0 / 3.0, -0.25, 0.25], [2.0 / 3.0, -0.125, 0.125]),
        (20.0, [2.0 / 3.0, -0.25, 0.25], [1.0 / 3.0, -0.125, 0.125]),
        (25.0, [1.0, -0.25, 0.0], [0.0, 0.0, 0.125]),
    ];
    for (z, first, second) in rows {
        let probe = example("bar").probe([25.0, 10.0, 35.0 - z], &[]).unwrap();
        for (material, [nominal, below, above]) in [("MAT1", first), ("MAT2", second)] {
            assert_near(probe.nominal(material).unwrap(), nominal, 1e-12);
            assert_range(probe.zone(material), [nominal + below, nominal + above]);
        }
    }
}

#[test]
fn figures_4_and_5() {
    let probe = |measured| example("bar").probe([25.0, 10.0, 15.0], &[measured]).unwrap();
    assert_range(probe(("MAT2", 0.4)).acceptable("MAT1"), [5.0 / 12.0, 0.6]);
    assert_range(probe(("MAT1", 0.7)).acceptable("MAT2"), [5.0 / 24.0, 0.3]);
    assert_eq!(probe(("MAT1", 0.85)).acceptable("MAT2"), None);
}

#[test]
fn equations_3_and_4() {
    let model = example("nonlinear");
    for (x, z, first) in
        [(12.0, 13.0, 0.1248), (25.0, 17.5, 0.354991245464), (41.0, 22.0, 0.733670504108), (49.0, 24.9, 0.975058003722)]
    {
        let probe = model.probe([x, 10.0, z], &[]).unwrap();
        assert_near(probe.nominal("MAT1").unwrap(), first, 1e-11);
        assert_near(probe.nominal("MAT2").unwrap(), 1.0 - first, 1e-11);
    }
}

#[test]
fn equations_5_to_7() {
    let model = example("three-materials");
    for (at, fractions) in [
        ([10.0, 3.0, 4.0], [0.375, 0.625, 0.0]),
        ([29.999, 0.0, 2.0], [0.1666620372, 0.8333379628, 0.0]),
        ([30.0, 0.0, 2.0], [0.5, 0.5, 0.0]),
        ([40.0, 9.0, -9.0], [0.8945735018, 0.1054264982, 0.0]),
        ([45.0, 0.0, 6.0], [0.45, 0.1, 0.45]),
        ([50.0, 3.0, 0.0], [0.288243784, 0.2075355245, 0.5042206915]),
        ([50.0, 0.0, 4.0], [0.1411930937, 0.13554537, 0.7232615363]),
        ([52.0, -6.0, 8.0], [0.0497852061, 0.0820635265, 0.8681512674]),
        // MAT1's weight is infinite on the axis.
        ([50.0, 0.0, 0.0], [1.0, 0.0, 0.0]),
    ] {
        let probe = model.probe(at, &[]).unwrap();
        for (material, fraction) in ["MAT1", "MAT2", "MAT3"].into_iter().zip(fractions) {
            assert_near(probe.nominal(material).unwrap(), fraction, 1e-9);
        }
    }
}
