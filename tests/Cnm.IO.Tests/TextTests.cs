using System.Text;
using Cnm.IO.Text;
using static Cnm.Testing.Scenes;

namespace Cnm.IO.Tests;

public class TextTests
{
    private static readonly Complex32[] Expected =
    [
        new(1.5f, 2),
        new(-3, -0.25f),
        new(4, 0),
        new(0, 1),
        new(5, -6),
        new(70, 8),
    ];

    private static readonly Encoding[] Encodings =
    [
        new UTF8Encoding(encoderShouldEmitUTF8Identifier: true),
        Encoding.Unicode,
        new UnicodeEncoding(bigEndian: true, byteOrderMark: false),
        Encoding.UTF32,
    ];

    [Theory]
    [InlineData("1.5+2i,-3-0.25i,4\n1i,5-6i,70+8i")]
    [InlineData(" (1.5e+00+2.0e+00j), (-3+-2.5E-01j), (4+0j)\n (0+1j), (5-6j), (7e1+8j)\n")]
    [InlineData(",0,1,2\n0,(1.5+2j),(-3-0.25j),(4+0j)\n1,1j,(5-6j),(70+8j)")]
    [InlineData("   1.5 + 2i  -3 - 0.25i   4 + 0i\n   0 + 1i   5 - 6i   70 + 8i")]
    [InlineData("[1.5+2*I, -3-0.25*I, 4;\n 1*I, 5-6*I, 70+8*I]")]
    [InlineData("Run 3\r\n\r\n;;\r\nch0;ch1\r\n1,5+2i;1i\r\n\r\n−3−0,25i;5-6i\r\n4;70+8i\r\nEnd of data")]
    [InlineData("sep=|\nlabel|a|b\nx|1.5+2i|1i\ny|-3-0.25i|5-6i\nz|4|70+8i")]
    [InlineData("\"time\",\"Re 1\",\"Im 1\",\"Re 2\",\"Im 2\"\n9,\"1,5\",2,0,1\n0,-3,\"-0,25\",5,-6\n7,4,0,70,8")]
    [InlineData("# Q1\tI1\tQ0\tI0\n1\t0\t2\t1.5\n-6\t5\t-0.25\t-3\n8\t70\t0\t4\n")]
    [InlineData("re0 re1 im0 im1\n1,5 0 2 1\n-3 5 -0,25 -6\n4 70 0 8")]
    [InlineData("I0,Q0,note,,I1,Q1\n1.5,2,\"a,\nb\",,0,1\n(3),(0.25),,,5,(6)\n4,0,5\" dish,,70,8")]
    [InlineData("ch1,,ch0,\nre,im,re,im\n0,1,1.5,2\n5,6-,3-,0.25-\n70,8,4,0")]
    [InlineData("Rate,48000\nI0,Q0,I1,Q1,note\n1.5,2,0,1\n-3,-0.25,5,-6,gust\nI0,Q0,I1,Q1,note\n4,0,70,8")]
    [InlineData("""{"fs":1}{"re":[1.5,0],"im":[2,1]}{"re":[-3,5],"im":[-0.25,-6]}{"re":[4,70],"im":[0,8]}""")]
    [InlineData("[[1.5,2],[0,1]]\n[[-3,-0.25],[5,-6]]\n[[4,0],[70,8]]\n")]
    [InlineData("""{"iq":[["1.5+2j","-3-0.25j","4+0j"],["1j","5-6j","70+8j"]],"tags":["a",1]}""")]
    [InlineData("""{"i0":[1.5,-3,4],"q0":[2,-0.25,0],"i1":[0,5,70],"q1":[1,-6,8]}""")]
    public void A_matrix_is_read_however_it_is_written(string text)
    {
        foreach (Encoding encoding in Encodings)
        {
            using var capture = Capture.Open(new MemoryStream([.. encoding.GetPreamble(), .. encoding.GetBytes(text)]));

            Assert.Equal(Expected, capture.Scenes.Single().Samples.ToArray());
            Assert.Empty(capture.Warnings);
        }
    }

    [Theory]
    [InlineData("Größe\n1.5,2,0,1\n-3,-0.25,5,-6\n4,0,70,8", "re, im")]
    [InlineData("t,I0,Q0,I1,Q1\n1,1.5,2,0,1\n2,-3,-0.25,5,-6\n3,4,0,70,8\nMax,4,2,70,8", "'Max' on line 5")]
    [InlineData("I0,Q0,I1,Q1\n1.5,2,0,1\n-3,-0.25,5,-6\n4,0,70,8\nTotal,1.75,75,3", "'Total' on line 5")]
    [InlineData("ant,sample\n1,1.5+2i\n1,-3-0.25i\n1,4\n2,1i\n2,5-6i\n2,70+8i", "switch")]
    [InlineData("rssi,a0,a1\n-50,1.5+2i,1i\n-48,-3-0.25i,5-6i\n-51,4,70+8i", "'rssi'")]
    [InlineData(
        "ch,ant,i,q\n37,A2,0,1\n37,A1,1.5,2\n9,A2,5,-6\n9,A1,-3,-0.25\n2,A2,70,8\n2,A1,4,0\n5,A2,9,9",
        "switch"
    )]
    [InlineData("""{"ant":1,"re":[0,5,70],"im":[1,-6,8]}{"ant":0,"re":[1.5,-3,4],"im":[2,-0.25,0]}""", "switch")]
    public void What_is_assumed_or_left_out_is_said(string text, string warning)
    {
        using var capture = Capture.Open(new MemoryStream(Encoding.Latin1.GetBytes(text)));

        Assert.Equal(Expected, capture.Scenes.Single().Samples.ToArray());
        Assert.Contains(warning, Assert.Single(capture.Warnings));
    }

    [Theory]
    [InlineData("I0,Q0,I1,Q1\n\"1,234.5\",\"-2,000\",3,4\n5,6,7,8\n1,1,1,1")]
    [InlineData("I0;Q0;I1;Q1\n1.234,5;-2.000;3;4\n5;6;7;8\n1;1;1;1")]
    [InlineData("I0;Q0;I1;Q1\n1\u00A0234,5;-2 000;3;4\n5;6;7;8\n1;1;1;1")]
    [InlineData("I0;Q0;I1;Q1\n1'234.5;-2'000;3;4\n5;6;7;8\n1;1;1;1")]
    public void Thousands_marks_are_read_where_a_number_shows_which_they_are(string text)
    {
        using Capture capture = Open(text);

        Assert.Equal(new Complex32(1234.5f, -2000), capture.Scenes.Single().Samples.Span[0]);
    }

    [Theory]
    [InlineData("")]
    [InlineData("Summe,")]
    public void A_last_row_of_sums_is_left_out_whatever_it_is_called(string label)
    {
        Complex[][] rows = Writers.Matrix(new Random(2), 20, 2);
        IEnumerable<string> lines = rows.Select(
            (row, t) => (label == "" ? "" : $"10:{t},") + string.Join(',', Writers.Parts(row))
        );
        IEnumerable<Complex> sums = Enumerable
            .Range(0, 2)
            .Select(m => rows.Aggregate(Complex.Zero, (sum, row) => sum + row[m]));
        string heading = (label == "" ? "" : "time,") + "I0,Q0,I1,Q1";

        using Capture capture = Open(
            string.Join('\n', [heading, .. lines, label + string.Join(',', Writers.Parts(sums))])
        );

        Assert.Equal(20, capture.Scenes.Single().Count);
        Assert.Contains("left out", Assert.Single(capture.Warnings));
    }

    [Theory]
    [InlineData("1+2i,3+4i,5i\n1+2i,3+4i,5i\n1+2i,3+4i", "Line 3 has 2 values")]
    [InlineData("1+2i,3+4i,5i\n1+2i,oops,5i", "Line 2, column 2: 'oops'")]
    [InlineData("1,234+2i;3.5;1\n1;2;3i", "decimal mark is ambiguous")]
    [InlineData("I0;Q0;I1;Q1\n2.821;430;3;4\n5;6;7;8\n1;1;1;1", "decimal mark is ambiguous")]
    [InlineData("I0,Q0,I1,Q1\n\"2,821\",430,3,4\n5,6,7,8\n1,1,1,1", "decimal mark is ambiguous")]
    [InlineData("mag0,phase0,mag1,phase1\n5,2,3,4\n5,6,7,8\n4,4,4,4", "no pairs")]
    [InlineData("re0,im0,re1,im1\n5,-2,3,4\n5,(6.5),7,8\n4,4,4,4", "line 3 has '(6.5)'")]
    [InlineData("re0,im0,re1,im1\n#DIV/0!,2,3,4\n5,6,7,8\n4,4,4,4", "Line 2, column 1: '#DIV/0!'")]
    [InlineData("ch0,ch1,ch2\n1i,,2i\n3i,,4i\n5i,,6i", "column 2: the cell is empty")]
    [InlineData("re0,im0,re1,im1,note\n5,2,3,4,\"open\n5,6,7,8\n4,4,4,4", "Line 2")]
    [InlineData("antenna,i,q\n0,1,2\n0,3,4\n0,5,6\n1,7,8", "do not pair up")]
    [InlineData("""{"real":[[1,2,3],[4,5]],"imag":[[1,2,3],[4,5,6]]}""", "not a full block")]
    [InlineData("just some words", "no rows of numbers")]
    public void What_cannot_be_read_safely_is_refused(string text, string cause) =>
        AssertRefused(cause, () => Open(text));

    [Theory]
    [InlineData("0.02,0.5\n-0.02,0\n0,0.1")]
    [InlineData("Board\nName;Y [mm];X [mm]\nA;500;20\nB;0;-20\nC;100;0")]
    [InlineData("x,y\ncm,cm\n2,50\n-2,0\n0,10")]
    [InlineData(",x,y,z\n0,0.02,0.5,0\n1,-0.02,0,0\n2,0,0.1,0")]
    [InlineData("# x y\n0,02 0,5\n-0,02 0\n0 0,1")]
    [InlineData("x (cm),y (cm)\ncm,cm\n2,50\n-2,0\n0,10")]
    [InlineData("e n\n0.02 0.5\n-0.02 0\n0 0.1")]
    [InlineData("# posy posx\n0.5 0.02\n0 -0.02\n0.1 0")]
    [InlineData("# my board\n0.02 0.5\n-0.02 0\n0 0.1")]
    [InlineData("x (mm) y (mm)\n20 500\n-20 0\n0 100")]
    [InlineData("# positions in cm\nx,y\n2,50\n-2,0\n0,10")]
    [InlineData("Units: millimetres\n20,500\n-20,0\n0,100")]
    [InlineData("Ring of 40 mm, wavelength 0.3\nx,y\n0.02,0.5\n-0.02,0\n0,0.1")]
    [InlineData("Northing (km),Easting (km)\n0.0005,0.00002\n0,-0.00002\n0.0001,0")]
    [InlineData("south in cm,west in cm\n-50,-2\n0,2\n-10,0")]
    [InlineData("input,posX,posY,x_err\nch3,0,0.1,1\nch1,0.02,0.5,1\nch2,-0.02,0,1")]
    [InlineData("x,y\n20 mm,50 cm\n-2cm,0\n0,0.1 m")]
    [InlineData("x,y,unit\n2,50,cm\n-20,0,mm\n0,0.1,m")]
    [InlineData("| x | y |\n|---|---|\n| 0.02 | 0.5 |\n| -0.02 | 0 |\n| 0 | 0.1 |")]
    [InlineData("""<MicArray><pos x="0.02" y="0.5" z="0"/><pos x="-0.02" y="0"/><pos x="0" y="0.1"/></MicArray>""")]
    public void Positions_are_read_however_they_are_written(string text)
    {
        var file = PositionFile.Parse(text);

        Assert.Equal([(0.02, 0.5), (-0.02, 0), (0, 0.1)], Rounded(file));
        Assert.Empty(file.Warnings);
        Assert.False(file.IsInWavelengths);
    }

    [Theory]
    [InlineData("x (in),y (in)\n0,0\n10,1", 0.254, 0.0254, false)]
    [InlineData("x_ft,y_ft\n0,0\n10,1", 3.048, 0.3048, false)]
    [InlineData("x/λ,y/λ\n0,0\n0.5,1", 0.5, 1, true)]
    [InlineData("x,y\n0,\n0.5,", 0.5, 0, false)]
    [InlineData("east,north\n512000,5400000\n512030,5400004", 30, 4, false)]
    public void Positions_have_their_unit(string text, double x, double y, bool inWavelengths)
    {
        var file = PositionFile.Parse(text);

        Assert.Equal([(0, 0), (x, y)], Rounded(file));
        Assert.Equal(inWavelengths, file.IsInWavelengths);
    }

    [Fact]
    public void Sensors_numbered_out_of_order_are_sorted_with_a_warning()
    {
        var file = PositionFile.Parse("mic,x,y\n2,5,0\n1,0,0");

        Assert.Equal([(0, 0), (5, 0)], Rounded(file));
        Assert.Contains("'mic'", Assert.Single(file.Warnings));
    }

    [Theory]
    [InlineData("x (furlongs),y (furlongs)\n0,0\n1,2", "'x (furlongs)'")]
    [InlineData("x,y\ncubit,cubit\n0,0\n1,2", "cubit")]
    [InlineData("x (λ/2),y (λ/2)\n0,0\n1,2", "unknown")]
    [InlineData("unit: cubits\nx,y\n0,0\n1,2", "'cubits'")]
    [InlineData("x (mm),y\n0,0\n1,2", "others have none")]
    [InlineData("a,b\n0,0\n1,2", "'a', 'b'")]
    [InlineData("lat,lon\n48,11\n48.1,11.1", "Latitude")]
    [InlineData("r theta\n1 0\n1 90", "radius")]
    [InlineData("channel,x,y\n1,0,0\n1,1,2", "of its own")]
    [InlineData("x,y\n0,0\n1,\n2,3", "Line 3, column 2")]
    public void Positions_are_never_guessed(string text, string cause) =>
        AssertRefused(cause, () => PositionFile.Parse(text));

    [Theory]
    [InlineData("file,angles_deg\na b.npy,-20.5 35")]
    [InlineData("file,angles_deg\na b.npy,-20.5,35")]
    [InlineData("Turntable\n\nANGLES_DEG;FILE\n-20,5 35;a b.npy\n")]
    [InlineData(",file,angles_deg\n0,a b.npy,\"[-20.5, 35]\"")]
    [InlineData("File name,Azimuth 1 (°),Azimuth 2 (°),note\na b.npy,(20.5),35,\"roof,\nmax\"")]
    [InlineData("path,bearing\n,rad\na b.npy,-0.357792496659 0.610865238198")]
    [InlineData("# in radians\nfile,doa\na b.npy,\"(-0.357792496659, 0.610865238198)\"")]
    [InlineData("file,angle\na b.npy,-20.5 deg 35°")]
    public void Label_lists_are_read_however_they_are_written(string text)
    {
        LabelledPath row = Assert.Single(LabelList.Parse(() => new StringReader(text), Assert.Fail));

        Assert.Equal("a b.npy", row.File);
        Assert.Equal([-20.5, 35], row.AnglesDeg.Select(angle => Math.Round(angle, 8)));
    }

    [Theory]
    [InlineData("file,angle_az,angle_zenith\na.npy,0.5,9", "'angle_zenith'")]
    [InlineData("file,angle,angle_error\na.npy,0.5,9", "'angle_error'")]
    [InlineData("file,angles_deg\na.npy,0.5\nMean,0.5", "'Mean'")]
    [InlineData("file,angle\na.npy,0.5\nb.npy,-0.3\nc.npy,1.1", "radians")]
    public void A_label_list_says_what_it_left_out_or_assumed(string text, string warning)
    {
        var warnings = new List<string>();

        List<LabelledPath> rows = LabelList.Parse(() => new StringReader(text), warnings.Add);

        Assert.Equal([0.5], rows[0].AnglesDeg);
        Assert.Contains(warning, Assert.Single(warnings));
    }

    [Theory]
    [InlineData("file,angles_deg\na.npy,\"20,35\"", "one angle or two")]
    [InlineData("file,angle (gon)\na.npy,20", "'angle (gon)'")]
    [InlineData("file,angle_deg,angle_rad\na.npy,20,0.349", "several sources or one")]
    [InlineData("file,angles_deg\na.npy,(20)", "Brackets")]
    [InlineData("file,angles_deg,note\na.npy,20,\"open\nb.npy,30,shut", "never closes")]
    public void Labels_are_never_guessed(string text, string cause) =>
        AssertRefused(cause, () => LabelList.Parse(() => new StringReader(text), _ => { }));

    private static Capture Open(string text) => Capture.Open(new MemoryStream(Encoding.UTF8.GetBytes(text)));

    private static (double, double)[] Rounded(PositionFile file) =>
        Array.ConvertAll(file.Positions, p => (Math.Round(p.X, 9) + 0, Math.Round(p.Y, 9) + 0));
}
